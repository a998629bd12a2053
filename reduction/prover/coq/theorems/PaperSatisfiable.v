(** In the paper's gadget, a satisfiable formula lets her through for the reward 1/beta.

    She is fenced into the lanes of a model, as in High.v. With a = 1 - beta, the distance is then at most 1 + a + a^2
    in those lanes, and at most 1 + a at a value that she does not take. So no step of hers looks dearer than 1. *)

From Coq Require Import List QArith Lqa Lia.
From Pathfence Require Import Statement Definitions Distances Fences Layout Rules Edges Grid High PaperLayout.
Import ListNotations.

Section Satisfiable.
  Variables (beta epsilon : Q) (F : formula) (model : nat -> bool).
  Let a := 1 - beta.
  Let R := paper_route beta epsilon.
  Let G := graph_of R F.
  Hypothesis beta_range : 0 < beta < 1.
  Hypothesis epsilon_positive : 0 < epsilon.
  Hypothesis three_cnf : is_3cnf F.
  Hypothesis law : lawful R.
  Hypothesis is_model : forall clause, In clause F -> exists l, In l clause /\ holds model l = true.
  Let task_graph := graph_is_task_graph R F three_cnf law.
  Let visited (v : visit) := In v (all_visits R F).

  Let margin := value (Qden epsilon) 1.
  Lemma margin_is_small : margin <= epsilon.
  Proof. revert epsilon_positive. unfold Qlt, Qle, margin, value. cbn [Qnum Qden]. nia. Qed.

  Section Fenced.
    Variable d : node -> Q.
    Hypothesis solved : forall n, d n = bellman same_node G (fence same_node beta margin (wanted R F model) d) d n.
    Let led := led G beta (wanted R F model) d 1.
    Let hers (c : copy) := is_hers model (snd c) = true.

    (** Some of these copies are hers. Each of those costs c to step onto, has a distance of at most b, and is led. *)
    Definition leads_her (c b : Q) (nx : list copy) : Prop :=
      (exists n, In n nx /\ hers n) /\
      forall n, In n nx -> hers n -> step_cost (fst n) == c /\ d (node_of n) <= b /\ led (node_of n).

    Lemma her_visit v c b : visited v -> hers (here v) -> leads_her c b (next v) -> c + beta * b <= 1 ->
      exists e, wanted R F model (node_of (here v)) = Some e /\ cost e + beta * d (to e) <= c + beta * b /\
                d (node_of (here v)) <= c + b /\ led (node_of (here v)).
    Proof.
      intros H is_hers [(m & Hm & m_hers) all] cheap. pose proof (wanted_at_visit R F model three_cnf law v H) as W.
      unfold her_step in W. rewrite is_hers in W.
      destruct find as [n|] eqn:N in W; [|apply (find_none _ _ N) in Hm; congruence].
      apply find_some in N as [Hn n_hers]. destruct (all n Hn n_hers) as (price & near & onward).
      pose proof (wanted_is_edge R F model three_cnf law _ _ W) as [He _]%in_out.
      pose proof (through_free_edge same_node G beta margin _ task_graph d solved _ He
        (visit_not_target R F three_cnf law v H) (or_intror W)) as way.
      exists (step v n). simpl in way |- *. repeat split; [easy|nra|lra|].
      apply (led_step G beta _ d 1 _ _ W); [simpl; nra|easy].
    Qed.

    (** The way by a visit's first shortcut, whose end is at a distance of at most [rest]. *)
    Lemma by_its_shortcut v s m rest : visited v -> jump v 1 s m -> sum (more_costs s) + d (node_of m) <= rest ->
      d (node_of (here v)) <= first_cost s + rest \/
      exists e, wanted R F model (node_of (here v)) = Some e /\
                d (node_of (here v)) <= cost e + beta * d (to e) + epsilon + a * rest.
    Proof.
      intros H J near. pose proof margin_is_small.
      pose proof (along_corridor _ beta R F model three_cnf law d solved _ _ _
        (jump_corridor R F three_cnf law v _ s m H J)) as tunnel.
      pose proof (proj2 (out_of_visit R F three_cnf law v _ H) (by_shortcut v _ s m J)) as [He _]%in_out.
      pose proof (visit_not_target R F three_cnf law v H) as not_t.
      destruct (wanted R F model (node_of (here v))) as [e|] eqn:W.
      - destruct (through_fence same_node G beta margin _ task_graph d solved _ e He not_t W) as [B|B];
          [left|right; exists e; split; [easy|]]; unfold a; simpl in B, tunnel; nra.
      - pose proof (through_free_edge same_node G beta margin _ task_graph d solved _ He not_t (or_introl W)) as B.
        left. simpl in B, tunnel. lra.
    Qed.

    Lemma at_t : d (node_of copy_t) = 0.
    Proof. exact (at_target same_node G _ d solved). Qed.

    Lemma one_stop x nx ends c b b' : visited (Visit (x, []) nx ends) -> leads_her c b nx ->
      c + beta * b <= 1 -> c + b <= b' -> leads_her (step_cost x) b' [(x, [])].
    Proof.
      intros H L cheap near. destruct (her_visit _ c b H eq_refl L cheap) as (_ & _ & _ & B & onward).
      split; [exists (x, []); now split; [left|]|]. intros ? [<-|[]] _. simpl in B. repeat split; [lra|easy].
    Qed.

    (** What holds of u1, of u3, and of each round of either loop. Her step onto it looks like at most 1 - epsilon. *)
    Let forward := leads_her (a ^ 3 - epsilon) (1 + a + a ^ 2).

    Lemma fenced_shortcut v s m : visited v -> hers (here v) -> forward (next v) -> jump v 1 s m ->
      forall rest b, sum (more_costs s) + d (node_of m) <= rest -> first_cost s + rest <= b -> 1 + a * rest <= b ->
      d (node_of (here v)) <= b /\ led (node_of (here v)).
    Proof.
      intros H is_hers L J rest b near free fenced.
      destruct (her_visit v _ _ H is_hers L) as (e & W & cheap & _ & onward); [unfold a; simpl; lra|].
      split; [|easy]. destruct (by_its_shortcut v s m rest H J near) as [|(e' & W' & B)]; [lra|].
      replace e' with e in B by congruence. unfold a in *. simpl in cheap. lra.
    Qed.

    Let P := paper_parts beta epsilon F visited (fun _ H => H).

    Lemma last_stops : forward [u3 beta epsilon].
    Proof.
      apply (one_stop _ _ _ (a ^ 2) (1 + a) _ (at_u3 _ _ _ _ P)); [|unfold a; simpl; lra..].
      apply (one_stop _ _ _ a 1 _ (at_u4 _ _ _ _ P)); [|unfold a; lra..].
      apply (one_stop _ _ _ 1 0 _ (at_u5 _ _ _ _ P)); [|lra..].
      split; [exists copy_t; now split; [left|]|]. intros ? [<-|[]] _. rewrite at_t. repeat split; [easy|constructor].
    Qed.

    Lemma values_lead_her r y : In r (value_rounds F) ->
      round_ok (stop_w beta epsilon) (fun _ => far beta epsilon) visited r y -> forward y ->
      forward (lanes (stop_w beta epsilon) r).
    Proof.
      intros (x & <- & _)%in_map_iff each L. split.
      - exists (stop_w beta epsilon, [Lane 0 (x, model x); Round x]). unfold hers, is_hers, holds. simpl.
        destruct (model x); auto.
      - intros n (k & <- & H%each)%in_map_iff is_hers. split; [easy|].
        apply (fenced_shortcut _ _ copy_t H is_hers L (conj (or_introl eq_refl) eq_refl) (1 + a));
          rewrite ?at_t; unfold a; simpl; nra.
    Qed.

    Lemma value_not_taken r k : In r (value_rounds F) -> In k (snd r) -> holds model (snd k) = false ->
      d (node_of (stop_w beta epsilon, lane_place r k [])) <= 1 + a.
    Proof.
      intros Hr Hk not_hers.
      destruct (rounds_backward _ _ _ (fun _ => True) _ _ (in_values _ _ _ _ P)) as [_ all]; [easy..|].
      destruct (all r Hr) as (y & each & _). specialize (each k Hk).
      destruct (by_its_shortcut _ _ copy_t (1 + a) each (conj (or_introl eq_refl) eq_refl)) as [B|(e & W & _)].
      - rewrite at_t. unfold a. simpl. lra.
      - simpl in B. lra.
      - rewrite (wanted_at_visit R F model three_cnf law _ each) in W. unfold her_step in W. simpl in W.
        now rewrite not_hers in W.
    Qed.

    Lemma middle_stops : forward [u1 beta epsilon].
    Proof.
      destruct (rounds_backward _ _ _ forward _ _ (in_values _ _ _ _ P) last_stops values_lead_her) as [L _].
      apply (one_stop _ _ _ (a ^ 2) (1 + a) _ (at_u1 _ _ _ _ P)); [|unfold a; simpl; lra..].
      split; [exists (u2 beta); now split; [left|]|]. intros ? [<-|[]] _. split; [easy|].
      apply (fenced_shortcut _ _ copy_t (at_u2 _ _ _ _ P) eq_refl L (conj (or_introl eq_refl) eq_refl) 0);
        rewrite ?at_t; unfold a; simpl; lra.
    Qed.

    (** A true literal's shortcut ends at a value that she does not take. *)
    Lemma clauses_lead_her r y : In r (clause_rounds F) ->
      round_ok (stop_v beta epsilon) (literal_ends beta epsilon) visited r y -> forward y ->
      forward (lanes (stop_v beta epsilon) r).
    Proof.
      intros Hr each L. split.
      - destruct (round_of_clause F r Hr) as (clause & (l & (k & <- & Hk)%in_numbered & true)%is_model & same).
        eexists. split; [apply in_map; rewrite same; exact Hk|]. unfold hers. simpl. now rewrite true.
      - intros n (k & <- & Hk)%in_map_iff is_hers. split; [easy|].
        destruct (falsifying_lane F r k Hr Hk) as [Hx Hb]. pose proof (value_not_taken _ _ Hx Hb) as near.
        eapply (fenced_shortcut _ _ _ (each k Hk) is_hers L (conj (or_introl eq_refl) eq_refl) (1 + a));
          [|unfold a; simpl; lra..].
        simpl. rewrite Qplus_0_l. apply near. revert is_hers. unfold hers. simpl. unfold holds. simpl.
        now destruct model, (snd (snd k)).
    Qed.

    Lemma source_is_led : led (source G).
    Proof.
      destruct (rounds_backward _ _ _ forward _ _ (in_clauses _ _ _ _ P) middle_stops clauses_lead_her) as [L _].
      destruct (her_visit _ _ _ (at_s _ _ _ _ P) eq_refl L) as (_ & _ & _ & _ & onward); [unfold a; simpl; lra|easy].
    Qed.
  End Fenced.

  Theorem model_motivates : exists penalty, is_configuration penalty /\ motivating G beta penalty (1 / beta).
  Proof.
    pose proof (wanted_is_edge R F model three_cnf law) as is_edge.
    destruct (fences_exist same_node G beta margin _ task_graph is_edge) as [d solved].
    eexists. split; [apply fence_is_configuration|].
    apply (fences_motivate same_node G beta margin _ task_graph eq_refl is_edge d solved); [easy|].
    now apply source_is_led.
  Qed.
End Satisfiable.
