(** The checker, and the theorem that whatever it accepts has the gap.

    The grid and the hints come from outside, and need no trust: with wrong ones the checker just says false. *)

From Coq Require Import List QArith Lqa Bool FMapPositive.
From Pathfence Require Import Statement Distances Fences Layout Distinct Rules Edges Grid Sweep Walk Cold Hot High.
Import ListNotations.

(** * The shortcuts, sorted by their ends *)

Definition listed (index : PositiveMap.t (list shortcut)) (n : positive) : list shortcut :=
  match PositiveMap.find n index with Some cs => cs | None => [] end.

Definition by_end (cs : list shortcut) : PositiveMap.t (list shortcut) :=
  fold_right (fun c index => PositiveMap.add (ends_at c) (c :: listed index (ends_at c)) index) (PositiveMap.empty _)
    cs.

Lemma by_end_complete cs c : In c cs -> In c (listed (by_end cs) (ends_at c)).
Proof.
  induction cs as [|c' rest IH]; [easy|]. intros H. unfold listed. simpl.
  destruct (Pos.eq_dec (ends_at c) (ends_at c')) as [<-|other].
  - rewrite PositiveMap.gss. destruct H; [now left|right; now apply IH].
  - rewrite PositiveMap.gso by easy. apply IH. now destruct H as [->|].
Qed.

(** * The checker *)

Record evidence := Evidence { unit : positive; low_hints : list (list hint); high_hints : list hint }.

Definition check (R : route) (beta ratio : Q) (E : evidence) : bool :=
  let t := last_stop R in
  let at_t := extend [(t, 0%Z)] no_table in
  let index := by_end (flat_map shortcuts (stops_of (way R))) in
  below 0 beta && Qle_bool beta 1 && obeys_rules R &&
  Qle_bool (step_cost t) 1 &&
  snd (lets_her_pass (unit E) beta (way R) (high_hints E) [Bound (up (unit E) (step_cost t)) 0 0] at_t) &&
  forallb (fun c => unbearable beta ratio (first_cost c :: more_costs c) 0) (listed index (name t)) &&
  stops_her (unit E) beta ratio (listed index) (way R) (low_hints E) [Bound (down (unit E) (step_cost t)) 0 0] at_t.

Theorem check_sound R beta ratio E : check R beta ratio E = true -> has_gap R beta ratio.
Proof.
  unfold check. rewrite !andb_true_iff, !Qle_bool_iff.
  intros ((((((positive%below_sound & at_most_1) & law%obeys_rules_sound) & last_step) & passes) & t_barred) & stops).
  assert (range : 0 < beta <= 1) by easy. split; [easy|]. intros F three_cnf G.
  pose proof (graph_is_task_graph R F three_cnf law) as task_graph. set (t := (last_stop R, []) : copy).
  assert (zero : value (unit E) 0 == 0) by easy. split; [easy|split].

  - (* A model gives her steps, and those give the fences. *)
    intros [model is_model]. pose proof (wanted_is_edge R F model three_cnf law) as is_edge.
    destruct (fences_exist same_node G beta (value (unit E) 1) _ task_graph is_edge) as [d solved].
    pose proof (at_target same_node G _ d solved : d (node_of t) = 0) as at_t.
    eexists. split; [apply fence_is_configuration|].
    apply (fences_motivate same_node G beta (value (unit E) 1) _ task_graph eq_refl is_edge d solved 1 positive).
    eapply (lets_her_pass_sound _ _ R F model three_cnf law range is_model d solved _ (lanes_filled R law) _ [] [t] [t])
      in passes as [_ (b & _ & all)]; [|easy|now intros v| |].
    + destruct (begins_at_s R law) as (s & is_1 & _ & begins). rewrite begins in all.
      destruct (all (s, [])) as (_ & _ & S); [now left|easy|]. unfold node_of in S. simpl in S. now rewrite is_1 in S.
    + split; [exists t; simpl; auto|]. eexists. split; [now left|]. intros ? [<-|[]] _. unfold good, within, high.
      rewrite at_t. simpl. repeat split; [apply up_ge|lra|lra|constructor].
    + apply matches_add; [|apply matches_nothing]. change (d (node_of t) <= value (unit E) 0). now rewrite at_t.

  - (* Penalties that motivate her would lead her into the whole route, which is a hot lane. *)
    intros unsatisfiable penalty reward configuration lower motivated.
    apply (more_reward G beta penalty reward (ratio / beta)) in motivated; [|lra|easy].
    destruct (bellman_solvable same_node G task_graph penalty) as [d solved].
    pose proof (at_target same_node G _ d solved : d (node_of t) = 0) as at_t.
    set (into := listed (by_end (flat_map shortcuts (stops_of (way R))))) in *.
    eapply (stops_her_sound _ _ _ _ F _ _ three_cnf unsatisfiable range _ _ [] [t] [t]) with (3 := stops);
      [| |now apply (she_sets_out R F beta ratio penalty d into)].
    + intros v. apply every_visit_obeys; auto. intros x c ? ?. apply by_end_complete, in_flat_map. eauto.
    + assert (low_t : low (unit E) (her_walk R F beta ratio penalty d into) 0 t) by (unfold low; simpl;
      now rewrite at_t).
      split; [|split; [now apply fits_single|apply matches_add; [easy|apply matches_nothing]]].
      repeat constructor. intros [_ (c & Hc & B)]. rewrite forallb_forall in t_barred. revert B.
      apply (unbearable_sound beta ratio into _ _ range _ 0); [simpl; now rewrite at_t|now apply t_barred].
Qed.
