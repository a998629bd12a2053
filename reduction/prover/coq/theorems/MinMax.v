(** Penalties only make edges look dearer. So the path that she walks under them shows that the source is safe. *)

From Coq Require Import List QArith Lqa.
From Pathfence Require Import Statement Definitions Distances.

Section MinMax.
  Context {node : Type} (same : forall v w : node, {v = w} + {v <> w}) (G : @graph node).
  Hypothesis task_graph : is_task_graph G.

  Lemma penalties_raise_distances penalty d D : is_configuration penalty ->
    (forall v, d v = bellman same G (fun _ => 0) d v) -> (forall v, D v = bellman same G penalty D v) ->
    forall v, is_node G v -> d v <= D v.
  Proof.
    intros configuration unfenced fenced v.
    induction v as [v IH] using (well_founded_ind (follows_well_founded same G task_graph)). intros H.
    destruct (same v (target G)) as [->|not_t]; [now rewrite (at_target _ _ _ _ unfenced), (at_target _ _ _ _ fenced)|].
    destruct (cheapest_edge same G task_graph _ D fenced v H not_t) as (e & He & -> & _).
    pose proof He as [He' <-]%in_out. pose proof (any_edge same G task_graph _ d unfenced e He' not_t).
    pose proof (IH (to e) (in_map to _ _ He) (proj2 (ends_are_nodes G e He'))). pose proof (configuration e).
    unfold price in *. lra.
  Qed.

  Theorem motivating_is_safe beta penalty reward : 0 < beta <= 1 -> is_configuration penalty ->
    motivating G beta penalty reward -> safe G beta (beta * reward) (source G).
  Proof.
    intros range configuration motivated.
    destruct (bellman_solvable same G task_graph (fun _ => 0)) as [d unfenced].
    destruct (bellman_solvable same G task_graph penalty) as [D fenced].
    generalize (starts G beta penalty).
    induction (source G) as [v IH] using (well_founded_ind (follows_well_founded same G task_graph)). intros here.
    destruct (same v (target G)) as [->|not_t]; [constructor|].
    destruct (she_goes_on same G task_graph beta _ D configuration fenced _ v motivated here not_t)
      as (e & He & onward & bearable & _).
    pose proof He as [He' <-]%in_out. eapply safe_edge; [easy| | |apply IH; [now apply in_map|easy]].
    - now apply (looks_look same G task_graph beta (fun _ => 0) d).
    - pose proof (penalties_raise_distances _ d D configuration unfenced fenced _ (proj2 (ends_are_nodes G e He'))).
      pose proof (configuration e). unfold look, price in *. nra.
  Qed.
End MinMax.
