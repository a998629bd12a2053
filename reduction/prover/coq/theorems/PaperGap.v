(** The paper's route has every gap below 1 + beta a^3 - (1 + beta) epsilon, where a = 1 - beta.
    Theorems 2 and 4 are two cases of that. *)

From Coq Require Import List QArith Qminmax Qpower Lqa.
From Pathfence Require Import Statement Definitions Distances Edges Walk.
From Pathfence Require Import PaperLayout PaperSatisfiable PaperUnsatisfiable.
Import ListNotations.

Theorem paper_gap beta epsilon ratio : let a := 1 - beta in
  0 < beta < 1 -> 0 < epsilon -> 1 <= ratio < 1 + beta * a ^ 3 - (1 + beta) * epsilon ->
  has_gap (paper_route beta epsilon) beta ratio.
Proof.
  intros a range positive [high low]. assert (small : epsilon <= a ^ 3) by nra.
  assert (law : Rules.lawful (paper_route beta epsilon)) by (apply paper_is_lawful; fold a; lra).
  split; [lra|]. intros F three_cnf G. pose proof (graph_is_task_graph _ F three_cnf law) as task_graph.
  split; [easy|split]; [intros [model is_model]; now apply (model_motivates _ _ F model)|].
  intros unsatisfiable penalty reward configuration lower motivated. apply unsatisfiable.
  apply (more_reward G beta penalty reward (ratio / beta)) in motivated; [|lra|easy].
  destruct (bellman_solvable same_node G task_graph penalty) as [d solved].
  apply (her_walk_gives_a_model beta epsilon ratio F (fun c => d (node_of c))
    (fun c => reaches G beta penalty (node_of c))); [easy|easy|easy|..].
  - apply paper_parts. intros v. apply every_visit_obeys; auto; [lra|]. intros x c Hx Hc.
    apply filter_In. split; [apply in_flat_map; eauto|apply Pos.eqb_refl].
  - exact (at_target same_node G _ d solved).
  - apply (she_sets_out (paper_route beta epsilon) F beta ratio penalty d) with (ends := []) (nx := []); auto. lra.
Qed.

Lemma below_quotient x y z : 0 < z -> x < y / z -> z * x < y.
Proof. intros positive H. rewrite <- (Qmult_div_r y z) by lra. nra. Qed.

(** Of the bounds that the paper puts on epsilon, only one matters in each theorem. *)
Theorem gap_of_theorem_2 beta epsilon : let a := 1 - beta in
  0 < beta < 1 -> 0 < epsilon < Qmin (a ^ 2) (Qmin (beta * a ^ 3 / (1 + beta)) (beta * a ^ 2 / (1 + beta))) ->
  has_gap (paper_route beta epsilon) beta 1.
Proof.
  intros a range. rewrite !Q.min_glb_lt_iff. intros (positive & _ & small%below_quotient & _); [|lra].
  apply paper_gap; fold a; lra.
Qed.

Theorem gap_of_theorem_4 beta epsilon : let a := 1 - beta in
  0 < beta < 1 ->
  0 < epsilon < Qmin (Qmin (beta * a ^ 3) (beta * a ^ 2 * (2 - beta)))
                     (Qmin (beta ^ 2 * a ^ 3 / (1 + beta)) (beta ^ 2 * a ^ 2 * (2 - beta) / (1 + beta))) ->
  has_gap (paper_route beta epsilon) beta (1 + beta * a ^ 4).
Proof.
  intros a range. rewrite !Q.min_glb_lt_iff. intros (positive & _ & small%below_quotient & _); [|lra].
  apply paper_gap; [easy..|]. assert (0 <= a ^ 4) by (apply Qpower_pos; unfold a; lra).
  split; [nra|]. unfold a in *. simpl in *. lra.
Qed.
