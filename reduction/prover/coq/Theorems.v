(** Six theorems that hold whatever this folder's gadget is. Their terms are defined in Statement.v and Definitions.v.

    The proofs are in the folder theorems/. Nothing is imported from there, so they cannot change what is said here.
    Every number is rational, and 1.91 stands for 191/100. *)

From Coq Require Import List PeanoNat QArith Qminmax.
From Pathfence Require Import Statement Definitions.
From Pathfence Require PaperGap Size MinMax Guarantees.
Import ListNotations.

(** * The paper's reduction, for every beta and epsilon *)

(** Theorem 2 of the paper: the graph can be made motivating for the reward 1/beta exactly if the formula is
    satisfiable. So MCC is NP-hard. That it is in NP, as the paper also says, is not shown here. *)
Theorem theorem_2 : forall beta epsilon, let a := 1 - beta in
  0 < beta < 1 ->
  0 < epsilon < Qmin (a ^ 2) (Qmin (beta * a ^ 3 / (1 + beta)) (beta * a ^ 2 / (1 + beta))) ->
  has_gap (paper_route beta epsilon) beta 1.
Proof. exact PaperGap.gap_of_theorem_2. Qed.

(** Theorem 4 of the paper: if the formula is unsatisfiable, even 1 + beta a^4 times that reward fails. So MCC-OPT is
    NP-hard to approximate within any smaller factor. At beta = 1/5 the ratio is 1.08192. *)
Theorem theorem_4 : forall beta epsilon, let a := 1 - beta in
  0 < beta < 1 ->
  0 < epsilon < Qmin (Qmin (beta * a ^ 3) (beta * a ^ 2 * (2 - beta)))
                     (Qmin (beta ^ 2 * a ^ 3 / (1 + beta)) (beta ^ 2 * a ^ 2 * (2 - beta) / (1 + beta))) ->
  has_gap (paper_route beta epsilon) beta (1 + beta * a ^ 4).
Proof. exact PaperGap.gap_of_theorem_4. Qed.

(** * The size of a route's graph *)

(** A formula with n literals gives at most C n^N edges, where C and N depend on the route alone. The paper's route has
    N = 1 and C = 72. The proof in Gadget.v works only for a route with no empty lane, as Instances.v shows. *)
Theorem polynomial_size : forall R F, no_empty_lane (way R) -> is_3cnf F ->
  let n := length (concat F) in
  let N := Nat.max 1 (depth (way R)) in
  let C := (2 * 3 ^ N * costs_in (way R))%nat in
  (length (edges (graph_of R F)) <= C * n ^ N)%nat.
Proof. exact Size.graph_size. Qed.

(** * The upper end

    Let rho be the least number for which the source is safe; a bottleneck path gives it. By these three, the infimum of
    the rewards that penalties can make motivating lies between rho/beta and 1.91 rho/beta. The paper's Theorem 3 gives 2
    in place of 1.91, and an algorithm; these say only that the penalties exist.

    Nodes may be of any type in which equality can be decided. *)

(** No reward below rho/beta can be made to work. *)
Theorem minmax_is_needed : forall node (same : forall v w : node, {v = w} + {v <> w}) (G : @graph node) beta reward,
  is_task_graph G -> 0 < beta <= 1 -> (exists penalty, is_configuration penalty /\ motivating G beta penalty reward) ->
  safe G beta (beta * reward) (source G).
Proof. intros node same G beta reward ? ? (penalty & ? & ?). eapply MinMax.motivating_is_safe; eauto. Qed.

(** Every reward above 1.91 rho/beta can. *)
Theorem upper_end : forall node (same : forall v w : node, {v = w} + {v <> w}) (G : @graph node) beta rho reward,
  is_task_graph G -> 0 < beta < 1 -> 0 <= rho -> safe G beta rho (source G) -> 1.91 * rho / beta < reward ->
  exists penalty, is_configuration penalty /\ motivating G beta penalty reward.
Proof. exact @Guarantees.for_every_beta. Qed.

(** At these values of beta, a smaller factor is enough. *)
Theorem upper_ends : forall beta factor,
  In (beta, factor) [(1/2, 1.467); (2/5, 1.560); (1/3, 1.617); (1/5, 1.735); (1/10, 1.823); (1/20, 1.866)] ->
  forall node (same : forall v w : node, {v = w} + {v <> w}) (G : @graph node) rho reward,
  is_task_graph G -> 0 <= rho -> safe G beta rho (source G) -> factor * rho / beta < reward ->
  exists penalty, is_configuration penalty /\ motivating G beta penalty reward.
Proof. exact Guarantees.at_six_betas. Qed.

Check theorem_2. Print Assumptions theorem_2.
Check theorem_4. Print Assumptions theorem_4.
Check polynomial_size. Print Assumptions polynomial_size.
Check minmax_is_needed. Print Assumptions minmax_is_needed.
Check upper_end. Print Assumptions upper_end.
Check upper_ends. Print Assumptions upper_ends.
