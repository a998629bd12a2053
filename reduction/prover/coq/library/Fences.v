(** The paper's PathAndFence, for any task graph. Wherever an edge is wanted, every other edge out of that node gets
    the least penalty that makes it look dearer by a margin. She then takes the wanted edge. *)

From Coq Require Import List QArith Qminmax Lqa.
From Pathfence Require Import Statement Distances.

Section Fences.
  Context {node : Type} (same : forall v w : node, {v = w} + {v <> w}) (G : @graph node).
  Variables (beta margin : Q) (wanted : node -> option (@edge node)).
  Hypothesis task_graph : is_task_graph G.
  Hypothesis margin_positive : 0 < margin.
  Hypothesis wanted_is_edge : forall v w, wanted v = Some w -> In w (out same G v).

  Definition fence (D : node -> Q) (e : edge) : Q :=
    match wanted (from e) with
    | Some w => if same (to e) (to w) then 0
                else Qmax 0 (cost w + beta * D (to w) + margin - (cost e + beta * D (to e)))
    | None => 0
    end.

  Lemma fence_is_configuration D : is_configuration (fence D).
  Proof. intros e. unfold fence. destruct wanted; [destruct same|]; try lra. apply Q.le_max_l. Qed.

  (** Fences depend on distances, and distances on fences, but only on those further on. *)
  Lemma fences_exist : exists D, forall v, D v = bellman same G (fence D) D v.
  Proof.
    apply (define_backward same G 0 (fun D => bellman same G (fence D) D) (follows_well_founded same G task_graph)).
    intros f g v H. unfold bellman. destruct same; [easy|]. f_equal. apply map_ext_in. intros e He.
    unfold price, fence. rewrite (H e He). apply in_out in He as [_ ->].
    destruct (wanted v) as [w|] eqn:W; [|easy]. now rewrite (H w (wanted_is_edge v w W)).
  Qed.

  Variable D : node -> Q.
  Hypothesis solved : forall v, D v = bellman same G (fence D) D v.

  Lemma through_free_edge e : In e (edges G) -> from e <> target G ->
    wanted (from e) = None \/ wanted (from e) = Some e -> D (from e) <= cost e + D (to e).
  Proof.
    intros H not_t W. pose proof (any_edge same G task_graph _ D solved e H not_t) as B. unfold price, fence in B.
    destruct W as [W|W]; rewrite W in B; [|destruct same; [|easy]]; lra.
  Qed.

  Lemma through_fence e w : In e (edges G) -> from e <> target G -> wanted (from e) = Some w ->
    D (from e) <= cost e + D (to e) \/ D (from e) <= cost w + beta * D (to w) + margin + (1 - beta) * D (to e).
  Proof.
    intros H not_t W. pose proof (any_edge same G task_graph _ D solved e H not_t) as B. unfold price, fence in B.
    rewrite W in B. destruct same; [lra|].
    destruct (Q.max_spec 0 (cost w + beta * D (to w) + margin - (cost e + beta * D (to e)))) as [[_ M]|[_ M]]; lra.
  Qed.

  Lemma wanted_looks_cheapest v w : wanted v = Some w ->
    look beta (fence D) D w == cost w + beta * D (to w) /\
    forall e, In e (out same G v) -> e = w \/ look beta (fence D) D w < look beta (fence D) D e.
  Proof.
    intros W. pose proof (wanted_is_edge v w W) as [Hw start]%in_out.
    assert (L : look beta (fence D) D w == cost w + beta * D (to w)).
    { unfold look, price, fence. rewrite start, W. destruct same; [lra|easy]. }
    split; [easy|]. intros e [He start']%in_out. rewrite L. unfold look, price, fence. rewrite start', W.
    destruct same; [left; apply (no_double_edge G task_graph); congruence|right].
    pose proof (Q.le_max_r 0 (cost w + beta * D (to w) + margin - (cost e + beta * D (to e)))). lra.
  Qed.

  (** From a node that is [led], wanted edges lead to the target, and none looks dearer than [limit]. *)
  Inductive led (limit : Q) : node -> Prop :=
  | led_target : led limit (target G)
  | led_step v w : wanted v = Some w -> cost w + beta * D (to w) <= limit -> led limit (to w) -> led limit v.

  Theorem fences_motivate limit : 0 < beta -> led limit (source G) -> motivating G beta (fence D) (limit / beta).
  Proof.
    intros positive start. pose proof (fence_is_configuration D) as C.
    assert (stays_led : forall v, reaches G beta (fence D) v -> led limit v).
    { induction 1 as [|e zeta _ IH not_t cheapest]; [easy|]. inversion IH as [|v w W _ S]; [congruence|].
      apply (looks_cheapest_iff same G task_graph beta _ D C solved) in cheapest as (He & _ & lowest).
      specialize (lowest w (wanted_is_edge _ _ W)).
      destruct (proj2 (wanted_looks_cheapest _ _ W) e) as [->|]; [now apply in_out|easy|lra]. }
    intros v [|u w W cheap _]%stays_led not_t; [easy|].
    destruct (wanted_looks_cheapest _ _ W) as [L lowest]. pose proof (wanted_is_edge _ _ W) as [Hw <-]%in_out.
    exists w, (look beta (fence D) D w). split; [easy|split].
    - apply (cheapest_look same G task_graph beta _ D C solved w Hw). intros e [->|H]%lowest; lra.
    - rewrite Qmult_div_r; lra.
  Qed.
End Fences.
