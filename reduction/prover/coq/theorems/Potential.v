(** The arithmetic of the upper end, without any graph.

    She is asked to bear a look of [top], and fences are as high as [step] at most. Write y for beta times a distance.
    A fence before a stretch that ends at y adds at most [gain y] to it. The stretch then begins near [onward y].
    A potential V bounds all that fences can still add, from y on. *)

From Coq Require Import QArith Lqa.

Section Potential.
  Variables (beta top step : Q).

  Definition gain (y : Q) : Q := beta * (step - y - beta * (top - y)).
  Definition onward (y : Q) : Q := y + beta * (top - y) + gain y.

  (** [rho] is what a safe step looks like without fences. *)
  Record potential (rho : Q) (V : Q -> Q) : Prop := {
    never_negative : forall y, 0 <= V y;
    falls_slowly : forall y y', y <= y' -> 0 <= V y - V y' <= y' - y;
    pays : forall y, 0 <= y -> 0 < gain y -> gain y + V (onward y) <= V y;
    fits : rho + V 0 <= step <= top }.

  (** A stretch that ends at y is long, so it begins at some s that is well above y. Its fence then adds a small g. *)
  Lemma fence_is_paid_for rho V y s g : potential rho V -> 0 < beta <= 1 ->
    0 <= y <= s -> y + beta * (top - y) <= s -> g == 0 \/ 0 < g <= beta * (step - s) -> g + V (s + g) <= V y.
  Proof.
    intros [_ falls pays _] range order long [none|small]; [pose proof (falls y (s + g)); lra|].
    set (most := beta * (step - s)) in *. assert (most <= gain y) by (unfold most, gain; nra).
    assert (onward y <= s + most) by (unfold most, onward, gain; nra).
    pose proof (falls (s + g) (s + most)). pose proof (falls (onward y) (s + most)). pose proof (pays y). lra.
  Qed.
End Potential.

(** Costs may be measured in any unit. *)
Lemma potential_scales beta top step V u : 0 < u -> potential beta top step 1 V ->
  potential beta (u * top) (u * step) u (fun y => u * V (y / u)).
Proof.
  intros positive [low falls pays fits]. assert (back : forall y, y == u * (y / u)) by (intros; field; lra).
  split.
  - intros y. pose proof (low (y / u)). nra.
  - intros y y' order. pose proof (back y). pose proof (back y').
    assert (less : y / u <= y' / u) by nra. apply falls in less. nra.
  - intros y above some. pose proof (back y).
    assert (scaled : gain beta (u * top) (u * step) y == u * gain beta top step (y / u)) by (unfold gain; field; lra).
    assert (paid : gain beta top step (y / u) + V (onward beta top step (y / u)) <= V (y / u)) by (apply pays; nra).
    assert (less : onward beta top step (y / u) <= onward beta (u * top) (u * step) y / u)
      by (apply Qle_lteq; right; unfold onward, gain; field; lra).
    apply falls in less. nra.
  - assert (less : 0 <= 0 / u) by (unfold Qdiv; lra). apply falls in less. nra.
Qed.
