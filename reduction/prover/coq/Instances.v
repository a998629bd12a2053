(** The theorems of Theorems.v are not empty: each is applied here to real numbers or a real graph.
    And on one small graph, the factor 1.91 could not be replaced by 1.05. *)

From Coq Require Import List PeanoNat QArith Qminmax Lqa Lia Bool.
From Pathfence Require Import Statement Definitions Distances Rules Checker Examples Theorems.
Import ListNotations.

Example the_papers_numbers :
  has_gap (paper_route (1/5) (1/1000)) (1/5) 1 /\
  exists ratio, ratio == 1.08192 /\ has_gap (paper_route (1/5) (1/1000)) (1/5) ratio.
Proof. split; [now apply theorem_2|]. eexists. split; [|now apply theorem_4]. easy. Qed.

Example the_papers_graph_is_linear beta epsilon F : is_3cnf F ->
  (length (edges (graph_of (paper_route beta epsilon) F)) <= 72 * length (concat F))%nat.
Proof. intros H. rewrite <- (Nat.pow_1_r (length (concat F))). now apply (polynomial_size (paper_route _ _)). Qed.

Lemma accepted_routes_have_no_empty_lane R beta ratio E : check R beta ratio E = true -> no_empty_lane (way R).
Proof.
  unfold check. rewrite !andb_true_iff. intros (((((_ & H%obeys_rules_sound%lanes_filled) & _) & _) & _) & _).
  induction (way R) as [[|]|? inner IH ? ? [|] ?]; try easy; apply andb_prop in H as [H ?]; [easy|].
  split; [auto|easy].
Qed.

(** * A lure

    Her bias is 1/2. Each edge of the path 0, 1, 3, 4 looks like 2, so rho is 2, and rho/beta is 4. But from node 1, the
    way by node 2 looks cheaper, and there she would need the reward 5. A fence makes her first step look dearer. *)

Definition lure : graph :=
  Graph [Edge 0 1 (3 # 4); Edge 1 2 0; Edge 2 4 (5 # 2); Edge 1 3 1; Edge 3 4 2]%nat 0%nat 4%nat.

Lemma lure_is_task_graph : is_task_graph lure.
Proof. show_task_graph lure. Qed.

Definition lure_distance (v : nat) : Q := nth v [26 # 8; 5 # 2; 5 # 2; 2] 0.

Lemma lure_solved v : lure_distance v = bellman Nat.eq_dec lure no_penalty lure_distance v.
Proof. now do 6 (destruct v as [|v]; [easy|]). Qed.

Lemma lure_is_safe : safe lure (1/2) 2 (source lure).
Proof.
  pose proof (looks_look Nat.eq_dec _ lure_is_task_graph (1/2) _ _ no_penalty_is_configuration lure_solved) as looks.
  pose proof (fun e H => safe_edge lure (1/2) 2 e _ H (looks e H)) as by_edge.
  apply (by_edge (Edge 0 1 (3 # 4))%nat), (by_edge (Edge 1 3 1)%nat), (by_edge (Edge 3 4 2)%nat), safe_target;
    (easy || (simpl; tauto)).
Qed.

Definition can_be_motivated (reward : Q) : Prop :=
  exists penalty, is_configuration penalty /\ motivating lure (1/2) penalty reward.

Example by_upper_end : can_be_motivated 7.65.
Proof. apply (upper_end _ Nat.eq_dec lure (1/2) 2 _ lure_is_task_graph); [easy|easy|apply lure_is_safe|easy]. Qed.

Example by_upper_ends : can_be_motivated 5.87.
Proof.
  apply (upper_ends (1/2) 1.467 (or_introl eq_refl) _ Nat.eq_dec lure 2 _ lure_is_task_graph);
    [easy|apply lure_is_safe|easy].
Qed.

Example by_minmax_is_needed : safe alice (1 # 3) ((1 # 3) * 6) (source alice).
Proof.
  apply (minmax_is_needed _ Nat.eq_dec alice _ _ alice_is_task_graph); [easy|].
  exists no_penalty. split; [easy|apply alice_is_motivated_by_6].
Qed.

Theorem a_factor_of_1_05_is_false : 1.05 * 2 / (1/2) < 4.4 /\ ~ can_be_motivated 4.4.
Proof.
  split; [easy|]. intros (penalty & configuration & motivated).
  destruct (bellman_solvable Nat.eq_dec lure lure_is_task_graph penalty) as [D solved].
  pose proof (fun v => she_goes_on Nat.eq_dec _ lure_is_task_graph _ _ _ configuration solved _ v motivated) as goes_on.
  pose proof (solved 4%nat : D 4%nat = 0) as at_4.
  pose proof (solved 3%nat : D 3%nat = price penalty (Edge 3 4 2)%nat + D 4%nat) as at_3.
  pose proof (solved 2%nat : D 2%nat = price penalty (Edge 2 4 (5 # 2))%nat + D 4%nat) as at_2.
  pose proof (configuration (Edge 0 1 (3 # 4))%nat). pose proof (configuration (Edge 2 4 (5 # 2))%nat).
  pose proof (configuration (Edge 1 3 1)%nat). pose proof (configuration (Edge 3 4 2)%nat).
  destruct (goes_on 0%nat (starts _ _ _)) as (? & [<-|[]] & to_1 & first_step & _); [easy|].
  destruct (goes_on 1%nat to_1) as (? & [<-|[<-|[]]] & onward & _ & lowest); [easy|..].
  - (* She takes the lure, and gives up. *)
    destruct (goes_on 2%nat onward) as (? & [<-|[]] & _ & too_dear & _); [easy|].
    unfold look, price in *. cbn [cost to] in *. rewrite at_4 in *. change (1/2) with (1 # 2) in *. lra.
  - (* The lure has a fence, so either way on from node 1 is too far. *)
    specialize (lowest _ (or_introl eq_refl)).
    destruct (cheapest_edge Nat.eq_dec _ lure_is_task_graph _ _ solved 1%nat) as (? & [<-|[<-|[]]] & at_1 & _);
      [apply (ends_are_nodes lure (Edge 1 2 0)%nat); simpl; tauto|easy|..];
      unfold look, price in *; cbn [cost to] in *; rewrite at_1, at_2, at_3, at_4 in *;
      change (1/2) with (1 # 2) in *; lra.
Qed.
