(** What holds at each visit if some penalties motivate her. From here on, the argument about unsatisfiable formulas
    uses only [obeys], and nothing else about the graph. *)

From Coq Require Import List QArith Lqa.
From Pathfence Require Import Statement Distances Layout Distinct Rules Edges Grid.
Import ListNotations.

(** She accepts a step that looks like at most [limit]. [D] is the distance, and she may get to where [gets] holds.
    [into n] has every shortcut that ends at the stop n. *)
Record walk := Walk { bias : Q; limit : Q; D : copy -> Q; gets : copy -> Prop; into : positive -> list shortcut }.

Section Terms.
  Variable W : walk.

  Definition steps_onto (c : copy) : Prop := gets W c /\ step_cost (fst c) + bias W * D W c <= limit W.
  Definition enters (nx : list copy) : Prop := exists c, In c nx /\ steps_onto c.

  (** She could bear each edge of a shortcut with these costs, and with the distance d after it. *)
  Fixpoint bearable (costs : list Q) (d : Q) : Prop :=
    match costs with
    | [] => True
    | c :: more => c + bias W * (sum more + d) <= limit W /\ bearable more d
    end.

  Definition jumps_to (m : copy) : Prop :=
    gets W m /\ exists c, In c (into W (name (fst m))) /\ bearable (first_cost c :: more_costs c) (D W m).

  (** An edge out of the visit costs c without its penalty, and the distance after it is at least [rest]. *)
  Inductive option_at (v : visit) : Q -> Q -> Prop :=
  | a_step n : In n (next v) -> option_at v (step_cost (fst n)) (D W n)
  | a_shortcut c m : In c (shortcuts (fst (here v))) -> named (ends_at c) (later v) = Some m ->
      option_at v (first_cost c) (sum (more_costs c) + D W m).

  (** Some edge begins a cheapest path. If she is here, she takes a shortcut or a step. In the second case that edge
      looks no cheaper than her step, which is the effect of a fence. *)
  Definition obeys (v : visit) : Prop :=
    exists c rest, option_at v c rest /\ c + rest <= D W (here v) /\
      (gets W (here v) ->
       (exists m, In m (later v) /\ jumps_to m) \/
       exists n, In n (next v) /\ steps_onto n /\
                 step_cost (fst n) + bias W * D W n + (1 - bias W) * rest <= D W (here v)).
End Terms.

Section Motivated.
  Variables (R : route) (F : formula) (beta ratio : Q) (penalty : @edge node -> Q) (d : node -> Q).
  Variable shortcuts_into : positive -> list shortcut.
  Let G := graph_of R F.
  Hypothesis three_cnf : is_3cnf F.
  Hypothesis law : lawful R.
  Hypothesis beta_range : 0 < beta <= 1.
  Hypothesis configuration : is_configuration penalty.
  Hypothesis solved : forall v, d v = bellman same_node G penalty d v.
  Hypothesis motivated : motivating G beta penalty (ratio / beta).
  Hypothesis all_listed : forall x c, In x (stops_of (way R)) -> In c (shortcuts x) ->
    In c (shortcuts_into (ends_at c)).

  Let task_graph := graph_is_task_graph R F three_cnf law.
  Let reached := reaches G beta penalty.
  Definition her_walk := Walk beta ratio (fun c => d (node_of c)) (fun c => reached (node_of c)) shortcuts_into.

  Lemma her_edge a : reached a -> a <> target G ->
    exists e, In e (out same_node G a) /\ reached (to e) /\ look beta penalty d e <= ratio /\
              forall e', In e' (out same_node G a) -> look beta penalty d e <= look beta penalty d e'.
  Proof.
    intros H not_t. destruct (she_goes_on same_node G task_graph beta _ d configuration solved _ a motivated H not_t)
      as (e & ? & ? & L & ?). rewrite Qmult_div_r in L by lra. eauto.
  Qed.

  Lemma plan_edge a e : In e (out same_node G a) ->
    exists e', In e' (out same_node G a) /\ d a = price penalty e' + d (to e').
  Proof.
    intros H. destruct (cheapest_edge same_node G task_graph penalty d solved a) as (e' & ? & ? & _); eauto.
    - apply in_out in H as [H <-]. now apply ends_are_nodes.
    - intros ->. now apply (out_of_target R F three_cnf law e).
  Qed.

  Lemma along_corridor m a more : corridor R F (node_of m) a more ->
    sum more + d (node_of m) <= d a /\ (reached a -> reached (node_of m) /\ bearable her_walk more (d (node_of m))).
  Proof.
    induction 1 as [|e more S only _ [far onward]]; simpl; [split; [lra|easy]|]. pose proof (configuration e). split.
    - destruct (plan_edge (from e) e) as (? & ->%only & ->); [now apply only|]. unfold price. lra.
    - intros (? & ->%only & []%onward & L & _)%her_edge; [|intros E; now rewrite E in S].
      unfold look, price in L. repeat split; auto. nra.
  Qed.

  Theorem every_visit_obeys v : In v (all_visits R F) -> obeys her_walk v.
  Proof.
    intros H. pose proof (fun e => out_of_visit R F three_cnf law v e H) as ways.
    pose proof (fun k c m J => along_corridor m _ _ (jump_corridor R F three_cnf law v k c m H J)) as corridors.
    destruct (has_step R F three_cnf v H) as [n Hn].
    destruct (plan_edge _ _ (proj2 (ways _) (by_step v n Hn))) as (e & He & planned). clear n Hn.
    assert (exists rest, option_at her_walk v (cost e) rest /\ rest <= d (to e)) as (rest & O & far).
    { apply ways in He as [n Hn|k c m J]; eexists; split.
      - apply (a_step her_walk v n Hn).
      - apply Qle_refl.
      - apply (a_shortcut her_walk v c m (jump_shortcut _ _ _ _ J)), J.
      - apply (corridors k c m J). }
    exists (cost e), rest. simpl. rewrite planned. pose proof (configuration e).
    split; [easy|split; [unfold price; lra|]].
    intros (e' & L%ways & R' & bears & lowest)%her_edge; [|now apply visit_not_target].
    specialize (lowest e He). pose proof (configuration e'). unfold look, price in *.
    destruct L as [n Hn|k c m J]; [right; exists n|left; exists m].
    - unfold steps_onto. simpl in *. repeat split; auto; nra.
    - destruct (corridors k c m J) as [far' []%(fun f => f R')]. pose proof J as [_ [? N]%named_spec].
      repeat split; auto. exists c. simpl in *. rewrite N. repeat split; [|nra|easy].
      apply (all_listed (fst (here v))); eauto using visited_stop, jump_shortcut.
  Qed.

  (** The source costs nothing, so it counts as stepped onto. *)
  Theorem she_sets_out ends nx : enters her_walk (entry (lay_out F (way R) [] ends) nx).
  Proof.
    destruct (begins_at_s R law) as (s & is_1 & free & begins). exists (s, []). rewrite begins. split; [now left|].
    unfold steps_onto. simpl. unfold node_of. simpl. rewrite is_1, free. split; [constructor|].
    assert (not_t : source G <> target G) by (intros [= E]; now apply (t_is_not_s R law)).
    destruct (her_edge (source G) (starts _ _ _) not_t) as (e & [He start]%in_out & _ & L & _).
    pose proof (any_edge same_node G task_graph penalty d solved e He) as far. rewrite start in far.
    specialize (far not_t). pose proof (price_not_negative G task_graph penalty configuration e He).
    unfold look in L. simpl in far. nra.
  Qed.
End Motivated.
