(** A satisfiable formula lets her through. Given a model, a lane is hers if its literal is true, and so are those of
    all lanes around it. At each visit in her lanes, every edge is fenced but a step that stays in her lanes. *)

From Coq Require Import List QArith Lqa Lia Bool.
From Pathfence Require Import Statement Distances Fences Layout Distinct Rules Edges Grid Sweep.
Import ListNotations.

Section High.
  Variables (unit : positive) (beta : Q).
  Notation value := (value unit).
  Notation up := (up unit).

  (** * The check *)

  (** The worst, over the stops that may follow, of the best of her step and the shortcuts, each counted by [way]. *)
  Definition high_rule (way : bound -> Z * Z -> Z) (bs : list bound) (tb : table) (x : stop) : Z :=
    let others := by_shortcuts up tb x in
    maximum (map (fun b => minimum ((toll b + hers b)%Z :: map (way b) others)) bs).

  Definition free := sweep (high_rule (fun _ e => fst e + snd e)%Z) up.

  (** A fence makes its edge look dearer than her step by one step of the grid. *)
  Definition fenced :=
    sweep (high_rule (fun b e => Z.max (fst e + snd e) (toll b + 1 + mix_up beta (hers b) (snd e)))) up.

  Definition cheap (f : stop * Z) : bool := Qle_bool (step_cost (fst f) + beta * value (snd f)) 1.
  Definition all_cheap (s : state) : bool := forallb cheap (found s).
  Definition at_least (h b : bound) : bool := (toll b <=? toll h)%Z && (hers b <=? hers h)%Z.

  (** The bounds at the beginning of one of her lanes, and whether she bears every step in it. *)
  Fixpoint lets_her_pass (w : lane) (hints : list hint) (bs : list bound) (tb : table) : list bound * bool :=
    match w with
    | Plain stops => let s := fenced stops bs tb in (ahead s, all_cheap s)
    | Loops before inner after_each between values after =>
        let (g, h) := hd no_hint hints in
        let s_after := fenced after bs tb in
        let s_true := fenced values (h :: ahead s_after) (known s_after) in
        let s_false := free values (h :: ahead s_after) (known s_after) in
        let s_between := fenced between [h] (known s_after) in
        let s_each := fenced after_each (g :: ahead s_between) no_table in
        let inside := lets_her_pass inner (tl hints) (ahead s_each) (extend (found s_false) (known s_between)) in
        let s_before := fenced before [g] (known s_between) in
        (ahead s_before,
         all_cheap s_after && all_cheap s_true && all_cheap s_between && all_cheap s_each && all_cheap s_before &&
         forallb (at_least h) (ahead s_true) && forallb (at_least g) (fst inside) && snd inside)
    end.

  (** * Her steps *)

  Variables (R : route) (F : formula) (model : nat -> bool).
  Hypothesis three_cnf : is_3cnf F.
  Hypothesis law : lawful R.
  Let G := graph_of R F.
  Let visited (v : visit) := In v (all_visits R F).
  Let task_graph := graph_is_task_graph R F three_cnf law.

  Definition is_hers (p : place) : bool := forallb (fun m => match m with Lane _ l => holds model l | _ => true end) p.

  Definition her_step (v : visit) : option edge :=
    if is_hers (snd (here v)) then option_map (step v) (find (fun n => is_hers (snd n)) (next v)) else None.

  Definition wanted (a : node) : option edge :=
    match find (fun v => if same_node (node_of (here v)) a then true else false) (all_visits R F) with
    | Some v => her_step v
    | None => None
    end.

  Lemma wanted_at_visit v : visited v -> wanted (node_of (here v)) = her_step v.
  Proof.
    intros H. unfold wanted. destruct find as [u|] eqn:E.
    - apply find_some in E as [Hu E]. destruct same_node; [|easy]. now rewrite (same_visit R F three_cnf law u v).
    - apply (find_none _ _ E) in H. now destruct same_node.
  Qed.

  Lemma wanted_is_step a w : wanted a = Some w -> exists v n, visited v /\ In n (next v) /\ a = node_of (here v) /\
    w = step v n.
  Proof.
    unfold wanted, her_step. destruct find as [v|] eqn:E; [|easy]. apply find_some in E as [H E].
    destruct same_node; [|easy]. destruct (is_hers (snd (here v))); [|easy].
    destruct find as [n|] eqn:N; [|easy]. apply find_some in N as [N _].
    intros [= <-]. now exists v, n.
  Qed.

  Lemma wanted_is_edge a w : wanted a = Some w -> In w (out same_node G a).
  Proof. intros (v & n & H & Hn & -> & ->)%wanted_is_step. apply out_of_visit; auto using by_step. Qed.

  (** * Why the check is right *)

  Hypothesis beta_range : 0 < beta <= 1.
  Hypothesis is_model : forall clause, In clause F -> exists l, In l clause /\ holds model l = true.
  Variable d : node -> Q.
  Hypothesis solved : forall a, d a = bellman same_node G (fence same_node beta (value 1) wanted d) d a.
  Let led := led G beta wanted d 1.

  Definition high (z : Z) (c : copy) : Prop := d (node_of c) <= value z.
  Definition within (b : bound) (c : copy) : Prop := step_cost (fst c) <= value (toll b) /\ high (hers b) c.

  (** Some copy that follows is within one of the bounds. *)
  Definition offers (bs : list bound) (nx : list copy) : Prop := exists b c, In b bs /\ In c nx /\ within b c.

  Definition good (b : bound) (c : copy) : Prop :=
    within b c /\ step_cost (fst c) + beta * d (node_of c) <= 1 /\ led (node_of c).

  (** Some copy that follows is hers, and each of hers is within one bound, cheap to step onto, and led on. *)
  Definition guides (bs : list bound) (nx : list copy) : Prop :=
    (exists c, In c nx /\ is_hers (snd c) = true) /\
    exists b, In b bs /\ forall c, In c nx -> is_hers (snd c) = true -> good b c.

  Lemma guides_offers bs nx : guides bs nx -> offers bs nx.
  Proof. intros [(c & Hc & H) (b & Hb & all)]. exists b, c. now destruct (all c Hc H). Qed.

  Lemma guides_more bs bs' nx : incl bs bs' -> guides bs nx -> guides bs' nx.
  Proof. intros I [? (b & ? & ?)]. split; eauto. Qed.

  Lemma along_corridor m a more : corridor R F m a more -> d a <= sum more + d m.
  Proof.
    induction 1 as [|e more S only _ IH]; simpl; [lra|]. pose proof (proj2 (only e) eq_refl) as [He _]%in_out.
    enough (d (from e) <= cost e + d (to e)) by lra.
    apply (through_free_edge same_node G beta _ wanted task_graph d solved e He); [intros E; now rewrite E in S|left].
    destruct wanted eqn:E; [|easy]. apply wanted_is_step in E as (? & ? & _ & _ & E & _). now rewrite E in S.
  Qed.

  Lemma shortcut_is_edge v tb pair : visited v -> matches high (later v) tb ->
    In pair (by_shortcuts up tb (fst (here v))) ->
    exists e, leaves v e /\ cost e <= value (fst pair) /\ d (to e) <= value (snd pair).
  Proof.
    intros H M (c & ([k ?] & <- & Hk)%in_numbered & Hp)%in_flat_map. cbn [snd] in *. specialize (M (ends_at s)).
    destruct FMapPositive.PositiveMap.find as [z|], named as [m|] eqn:N; try easy. destruct Hp as [<-|[]].
    exists (leap v k s m). split; [now constructor|split; [apply up_ge|]]. cbn [snd]. rewrite value_add.
    pose proof (along_corridor _ _ _ (jump_corridor R F three_cnf law v k s m H (conj Hk N))).
    pose proof (total_up unit (more_costs s)). unfold high in M. lra.
  Qed.

  Lemma high_rule_sound way bs tb v b : In b bs -> high (toll b + hers b) (here v) ->
    (forall pair, In pair (by_shortcuts up tb (fst (here v))) -> high (way b pair) (here v)) ->
    high (high_rule way bs tb (fst (here v))) (here v).
  Proof.
    intros Hb by_step by_others. eapply Qle_trans; [|apply value_le, maximum_ge, in_map_iff; exists b; now split].
    edestruct minimum_in as [<-|(pair & <- & ?)%in_map_iff]; [easy|now apply by_others].
  Qed.

  Lemma edge_of_visit v e : visited v -> leaves v e -> In e (edges G) /\ from e = node_of (here v) /\
    from e <> target G.
  Proof.
    intros H [? E]%(out_of_visit R F three_cnf law v e H)%in_out. rewrite E.
    now pose proof (visit_not_target R F three_cnf law v H).
  Qed.

  Lemma unfenced v e : visited v -> leaves v e -> her_step v = None \/ her_step v = Some e ->
    d (node_of (here v)) <= cost e + d (to e).
  Proof.
    intros H (He & E & not_t)%(edge_of_visit v e H). rewrite <- (wanted_at_visit v H), <- E.
    now apply (through_free_edge same_node G beta _ wanted task_graph d solved).
  Qed.

  Lemma free_straight stops p ends nx bs tb : is_hers p = false ->
    laid visited (straight stops p ends) nx -> offers bs nx -> matches high ends tb ->
    covers high stops p (found (free stops bs tb)).
  Proof.
    intros not_hers L B M. eapply (sweep_sound high visited offers (fun _ => true)); eauto; [|now apply forallb_forall].
    clear L B M. intros x nx' ends' bs' tb' H (b & n & Hb & Hn & T & A) M z _. set (v := Visit (x, p) nx' ends') in *.
    assert (none : her_step v = None) by (unfold her_step; simpl; now rewrite not_hers).
    enough (high z (x, p)) by (split; [easy|]; eexists _, (x, p); repeat split; try (now left); [apply up_ge|easy]).
    apply (high_rule_sound _ _ _ v b Hb); unfold high in *.
    - pose proof (unfenced v _ H (by_step v n Hn) (or_introl none)). rewrite value_add. simpl in *. lra.
    - intros pair (e & L & ? & ?)%(shortcut_is_edge v _ _ H M).
      pose proof (unfenced v e H L (or_introl none)). rewrite value_add. lra.
  Qed.

  Lemma fenced_straight stops p ends nx bs tb : let s := fenced stops bs tb in is_hers p = true ->
    laid visited (straight stops p ends) nx -> guides bs nx -> matches high ends tb -> all_cheap s = true ->
    guides (ahead s) (entry (straight stops p ends) nx) /\ matches high (copies stops p ++ ends) (known s).
  Proof.
    intros s is_her L B M T. edestruct (sweep_sound high visited guides cheap) with (2 := L) (3 := B) (4 := M) (5 := T);
      [|split; [easy|now apply known_matches]].
    clear s L B M T. intros x nx' ends' bs' tb' H [(c & Hc & Hers) (b & Hb & all)] M z bearable%Qle_bool_iff.
    set (v := Visit (x, p) nx' ends') in *.
    assert (exists n, In n nx' /\ good b n /\ her_step v = Some (step v n)) as (n & Hn & ([T A] & look & onward) & W).
    { unfold her_step. simpl. rewrite is_her. destruct find as [n|] eqn:E.
      - apply find_some in E as []. exists n. auto.
      - apply (find_none _ _ E) in Hc. congruence. }
    assert (far : high z (x, p)).
    { apply (high_rule_sound _ _ _ v b Hb); unfold high in *.
      - pose proof (unfenced v _ H (by_step v n Hn) (or_intror W)). rewrite value_add. simpl in *. lra.
      - intros pair (e & (He & E & not_t)%(edge_of_visit v e H) & ? & ?)%(shortcut_is_edge v _ _ H M).
        rewrite <- (wanted_at_visit v H), <- E in W. rewrite <- E. pose proof (mix_up_ge unit beta (hers b) (snd pair)).
        destruct (through_fence same_node G beta _ wanted task_graph d solved e _ He not_t W) as [U|U]; simpl in U.
        + eapply Qle_trans; [|apply value_le, Z.le_max_l]. rewrite value_add. lra.
        + eapply Qle_trans; [|apply value_le, Z.le_max_r]. rewrite !value_add. nra. }
    split; [easy|split; [exists (x, p); simpl; auto|]]. eexists. split; [now left|]. intros ? [<-|[]] _.
    repeat split; [apply up_ge|easy|unfold high in far; simpl in *; nra|].
    rewrite <- (wanted_at_visit v H) in W. exact (led_step G beta wanted d _ _ _ W look onward).
  Qed.

  (** She is guided into a round if some lane's literal is true, and she is guided into each such lane. *)
  Lemma guides_round w ends stops p r nx h bs : filled w = true ->
    let lane k := entry (lay_out F w (lane_place r k p) (ends (snd k))) (entry (straight stops (Round (fst r) :: p) [])
      nx) in
    forallb (at_least h) bs = true -> (exists k, In k (snd r) /\ holds model (snd k) = true) ->
    (forall k, In k (snd r) -> holds model (snd k) = true -> guides bs (lane k)) ->
    guides [h] (entry (one_round (fun l q => lay_out F w q (ends l)) stops p r) nx).
  Proof.
    intros has_stop lane above (k & Hk & T) each. split.
    - destruct (each k Hk T) as [(c & ? & ?) _]. exists c. rewrite entry_round. eauto.
    - exists h. split; [now left|]. clear k Hk T. intros c (k & Hk & Hc)%entry_round Hers.
      destruct (each k Hk) as [_ (b & Hb & all)].
      { apply entry_lane in Hc as [_ [q E]]; [|apply three_cnf|easy]. unfold is_hers in Hers.
        rewrite E, forallb_app in Hers. now apply andb_prop in Hers as [_ [? _]%andb_prop]. }
      rewrite forallb_forall in above. destruct (all c Hc Hers) as [[? ?] ?].
      destruct (andb_prop _ _ (above b Hb)) as [?%Z.leb_le%(value_le unit) ?%Z.leb_le%(value_le unit)].
      split; [|easy]. unfold within, high in *. lra.
  Qed.

  Theorem lets_her_pass_sound w : filled w = true -> forall hints p ends nx bs tb, is_hers p = true ->
    laid visited (lay_out F w p ends) nx -> guides bs nx -> matches high ends tb ->
    snd (lets_her_pass w hints bs tb) = true -> guides (fst (lets_her_pass w hints bs tb)) (entry (lay_out F w p ends)
      nx).
  Proof.
    induction w as [|before inner IH after_each between values after]; intros has_stops hints p ends nx bs tb Hers;
      [intros; now apply fenced_straight|].
    apply andb_prop in has_stops as [inner_filled values_filled].
    intros (L0 & (L1 & (L2 & (L3 & L4)%laid_then)%laid_then)%laid_then)%laid_then B M.
    cbn [lets_her_pass]. destruct (hd no_hint hints) as [g h]. cbn [fst snd]. rewrite !andb_true_iff.
    intros (((((((T4 & T3) & T2) & T1) & T0) & h_ok) & g_ok) & inner_ok).
    assert (first : forall b bs x, guides [b] x -> guides (b :: bs) x) by (intros ? ? ?; apply guides_more;
      now intros ? [<-|[]]; left).
    assert (exit : forall b bs x, guides bs x -> guides (b :: bs) x) by (intros ? ? ?; apply guides_more; now right).
    assert (lane_is : forall r k, is_hers (lane_place r k p) = holds model (snd k))
      by (intros; simpl; now rewrite Hers, andb_true_r).
    destruct (fenced_straight _ _ _ _ _ _ Hers L4 B M T4) as [B4 far].
    eapply (loop_rule _ (guides (h :: _)) (guides [h]) (fun _ => True)) in L3 as [B3 value_lanes];
      [|now apply value_rounds_proper|apply exit, B4|apply first|].
    2: { intros r x (y & <- & _)%in_map_iff Bx [lanes _]%laid_round. split; [|easy].
         apply (guides_round (Plain values) (fun _ => copies after p ++ ends) _ _ _ _ _ _ values_filled h_ok).
         - exists (O, (y, model y)). split; [simpl; destruct (model y); auto|apply eqb_reflx].
         - intros k Hk T. apply fenced_straight; auto. now rewrite lane_is. }
    destruct (fenced_straight _ _ _ _ _ _ Hers L2 B3 far T2) as [B2 near].
    eapply (loop_rule _ (guides (g :: _)) (guides [g]) (fun _ => True)) in L1 as [B1 _];
      [now apply fenced_straight|now apply clause_rounds_proper|apply exit, B2|apply first|].
    intros r x Hr Bx [lanes last]%laid_round. split; [|easy].
    apply (guides_round inner (fun l => copies values (falsifying l p) ++ _) _ _ _ _ _ _ inner_filled g_ok).
    - destruct (round_of_clause F r Hr) as (clause & (l & (k & <- & ?)%in_numbered & ?)%is_model & ->). eauto.
    - intros k Hk T. apply IH; auto; [now rewrite lane_is|now apply fenced_straight; auto using matches_nothing|].
      (* A true literal's shortcuts end in the lane of a value that she does not take, where nothing is fenced. *)
      destruct (falsifying_lane F r k Hr Hk) as [(y & By%guides_offers & [Ly _]%laid_round & _)%value_lanes Hb].
      refine (free_straight _ _ _ _ _ _ _ (Ly _ Hb) By far _ _ near). rewrite lane_is. unfold holds in *. simpl.
      now destruct (model (fst (snd k))), (snd (snd k)).
  Qed.
End High.
