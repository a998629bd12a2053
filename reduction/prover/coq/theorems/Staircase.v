(** A potential for every beta at once, with top = 1.91 and step = 1.738.

    Write z = step - y, and delta = top - step. Each gain is at most the integral of z / (2 z + delta) over its round.
    That integral is a logarithm, so in its place stands the area under a staircase just above the curve. *)

From Coq Require Import QArith Qminmax Lqa Lia.
From Pathfence Require Import Grid Potential.

Definition curve (z : Q) : Q := z / (2 * z + 0.172).

(** Stair n lies between the points n - 1 and n. Its height is the curve's at its end, rounded up. *)
Definition point (n : nat) : Q := Z.of_nat n # 1000.
Definition height (n : nat) : Q := Qmin 1 (value 1000000 (up 1000000 (curve (point n)))).

(** The area under the first n stairs, up to z. [Qred] only cancels a fraction. *)
Fixpoint area (n : nat) (z : Q) : Q :=
  match n with O => 0 | S n' => Qred (area n' z + height n * (Qmin z (point n) - Qmin z (point n'))) end.

Lemma points_rise n : 0 <= point n <= point (S n).
Proof. unfold point, Qle. cbn [Qnum Qden]. lia. Qed.

(** [slope] is not above the curve at [low]. *)
Definition under_curve (slope low : Q) : Prop :=
  0 <= slope /\ forall z, 0 <= z -> low <= z -> slope * (2 * z + 0.172) <= z.

Lemma stair_is_high slope low n : under_curve slope low -> low <= point n -> slope <= height n.
Proof.
  intros [positive under] order. destruct (points_rise n) as [above _]. specialize (under _ above order).
  apply Q.min_glb; [nra|]. eapply Qle_trans; [|apply up_ge]. apply Qle_shift_div_l; lra.
Qed.

Lemma flat_is_under low : under_curve 0 low.
Proof. split; intros; lra. Qed.

Lemma height_range n : 0 <= height n <= 1.
Proof. split; [apply (stair_is_high _ _ _ (flat_is_under _) (Qle_refl _))|apply Q.le_min_l]. Qed.

Lemma area_between slope low high n : low <= high -> under_curve slope low ->
  let width z := Qmin z (point n) - Qmin z (point 0) in
  slope * (width high - width low) <= area n high - area n low <= width high - width low.
Proof.
  intros order under. induction n as [|n IH]; cbn [area]; cbv zeta in *; [lra|]. rewrite !Qred_correct.
  pose proof (points_rise n). pose proof (height_range (S n)).
  set (part := Qmin high (point (S n)) - Qmin high (point n) - (Qmin low (point (S n)) - Qmin low (point n))).
  assert (0 <= part /\ (part == 0 \/ low <= point (S n))) as [? cases].
  { pose proof (Q.min_spec high (point (S n))). pose proof (Q.min_spec high (point n)).
    pose proof (Q.min_spec low (point (S n))). pose proof (Q.min_spec low (point n)). unfold part. lra. }
  assert (slope * part <= height (S n) * part <= part) by (destruct cases as [|?%(stair_is_high _ _ _ under)]; nra).
  unfold part in *. lra.
Qed.

Lemma area_not_negative n z : 0 <= area n z.
Proof.
  induction n as [|n IH]; cbn [area]; [lra|]. rewrite Qred_correct. pose proof (height_range (S n)).
  pose proof (Q.min_le_compat_l _ _ z (proj2 (points_rise n))). nra.
Qed.

Theorem staircase_is_a_potential beta n : 0 < beta <= 1 -> point n == 1.738 -> 1 + area n (1.738 - 0) <= 1.738 ->
  potential beta 1.91 1.738 1 (fun y => area n (1.738 - y)).
Proof.
  intros range last fits. assert (first : point 0 == 0) by easy. split; [intros; apply area_not_negative| | |lra].
  - intros y y' order.
    destruct (area_between 0 (1.738 - y') (1.738 - y) n) as [rises slowly]; [lra|apply flat_is_under|].
    pose proof (Q.min_spec (1.738 - y) (point n)). pose proof (Q.min_spec (1.738 - y') (point n)).
    pose proof (Q.min_spec (1.738 - y) (point 0)). pose proof (Q.min_spec (1.738 - y') (point 0)). lra.
  - (* A round that gains beta h lowers z by beta * span, down to (1 - beta) h. *)
    intros y above some. set (h := 1.738 - y - beta * (1.91 - y)). set (span := 1.91 - y + h).
    set (low := 1.738 - onward beta 1.91 1.738 y). change (gain beta 1.91 1.738 y) with (beta * h) in *.
    assert (is_low : low == (1 - beta) * h) by (unfold low, onward, gain, h; lra).
    assert (drop : 1.738 - y - low == beta * span) by (unfold span, h in *; lra).
    assert (0 < h) by nra. assert (0 <= low) by nra. assert (y < 1.738) by (unfold h in *; nra).
    assert (2 * h <= span) by (unfold span, h; nra).
    assert (slope : h / span * span == h) by (field; lra). assert (0 <= h / span) by nra.
    destruct (area_between (h / span) low (1.738 - y) n) as [enough _]; [nra|split; [easy|]|].
    + intros z _ order. assert (h * (2 * low + 0.172) <= low * span).
      { assert ((1 - beta) * span == 2 * (1 - beta) * h + 0.172 + beta * h) by (unfold span, h; lra).
        rewrite is_low. nra. }
      assert (h * (2 * z + 0.172) <= z * span) by nra. apply (Qmult_le_r _ _ span); nra.
    + cbv zeta in enough. rewrite (Q.min_l _ (point n)), (Q.min_l low (point n)), !Q.min_r in enough by nra. nra.
Qed.
