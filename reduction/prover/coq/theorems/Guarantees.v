(** The numbers of the upper end. Coq computes that each potential fits below its [step]. *)

From Coq Require Import List QArith Lqa.
From Pathfence Require Import Statement Definitions Potential Lenient GainSum Staircase.
Import ListNotations.

Theorem for_every_beta {node} (same : forall v w : node, {v = w} + {v <> w}) (G : @graph node) beta rho reward :
  is_task_graph G -> 0 < beta < 1 -> 0 <= rho -> safe G beta rho (source G) -> 1.91 * rho / beta < reward ->
  exists penalty, is_configuration penalty /\ motivating G beta penalty reward.
Proof.
  intros task_graph range. eapply (potential_is_enough same G beta 1.91 1.738); [easy|lra|].
  apply (staircase_is_a_potential beta 1738); [lra|easy|]. apply Qle_bool_iff. vm_compute. reflexivity.
Qed.

(** With this [step], the gains end within so many rounds, and their sum fits. *)
Ltac sum_the_gains step rounds :=
  split; [easy|]; exists step; eexists; apply gains_are_a_potential with (n := rounds);
  [easy|vm_compute; reflexivity|split; apply Qle_bool_iff; vm_compute; reflexivity].

Definition guarantees := [(1/2, 1.467); (2/5, 1.560); (1/3, 1.617); (1/5, 1.735); (1/10, 1.823); (1/20, 1.866)].

Lemma guarantees_have_potentials beta top : In (beta, top) guarantees ->
  0 < beta <= 1 /\ exists step V, potential beta top step 1 V.
Proof.
  intros [[= <- <-]|[[= <- <-]|[[= <- <-]|[[= <- <-]|[[= <- <-]|[[= <- <-]|[]]]]]]].
  - sum_the_gains 1.400 3%nat.
  - sum_the_gains 1.492 4%nat.
  - sum_the_gains 1.468 4%nat.
  - sum_the_gains 1.573 7%nat.
  - sum_the_gains 1.667 15%nat.
  - sum_the_gains 1.698 30%nat.
Qed.

Theorem at_six_betas beta top : In (beta, top) guarantees ->
  forall node (same : forall v w : node, {v = w} + {v <> w}) (G : @graph node) rho reward,
  is_task_graph G -> 0 <= rho -> safe G beta rho (source G) -> top * rho / beta < reward ->
  exists penalty, is_configuration penalty /\ motivating G beta penalty reward.
Proof.
  intros (range & step & V & P)%guarantees_have_potentials node same G rho reward task_graph.
  now apply (potential_is_enough same G beta top step V).
Qed.
