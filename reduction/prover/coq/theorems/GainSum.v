(** The potential for one beta: the sum of the gains, if every fence gains all that it can. *)

From Coq Require Import QArith Qminmax Lqa.
From Pathfence Require Import Potential.

Section GainSum.
  Variables (beta top step : Q).
  Hypothesis beta_range : 0 < beta <= 1.
  Let gain := gain beta top step.
  Let onward := onward beta top step.

  (** The gains of the first n rounds from y. [Qred] only cancels a fraction. *)
  Fixpoint gains (n : nat) (y : Q) : Q :=
    match n with O => 0 | S n' => Qmax 0 (gain y) + gains n' (Qred (onward y)) end.

  Fixpoint ends_within (n : nat) (y : Q) : bool :=
    match n with O => Qle_bool (gain y) 0 | S n' => ends_within n' (Qred (onward y)) end.

  (** A round multiplies a difference in y by (1 - beta)^2. *)
  Lemma one_round y y' : y <= y' ->
    gain y' <= gain y /\ Qred (onward y) <= Qred (onward y') /\
    gain y - gain y' + Qred (onward y') - Qred (onward y) <= y' - y.
  Proof.
    intros order. rewrite !Qred_correct. assert (0 <= (1 - beta) * (y' - y)) by nra.
    unfold onward, gain, Potential.onward, Potential.gain. nra.
  Qed.

  Lemma gains_fall_slowly n : forall y y', y <= y' -> 0 <= gains n y - gains n y' <= y' - y.
  Proof.
    induction n as [|n IH]; intros y y' order; cbn [gains]; [lra|]. destruct (one_round y y' order) as (? & ?%IH & ?).
    pose proof (Q.max_spec 0 (gain y)). pose proof (Q.max_spec 0 (gain y')). lra.
  Qed.

  (** From a higher y, the gains end no later. So one more round adds nothing. *)
  Lemma one_more_round n : forall y y', y <= y' -> ends_within n y = true -> gains (S n) y' <= gains n y'.
  Proof.
    induction n as [|n IH]; intros y y' (? & order & _)%one_round ends.
    - apply Qle_bool_iff in ends. cbn [gains]. pose proof (Q.max_spec 0 (gain y')). lra.
    - apply (IH _ _ order) in ends. cbn [gains] in *. lra.
  Qed.

  Theorem gains_are_a_potential n : ends_within n 0 = true -> 1 + gains n 0 <= step <= top ->
    potential beta top step 1 (gains n).
  Proof.
    intros ends fits. split; [|apply gains_fall_slowly| |easy].
    - clear. induction n as [|n IH]; intros y; cbn [gains]; [lra|].
      pose proof (Q.le_max_l 0 (gain y)). pose proof (IH (Qred (onward y))). lra.
    - intros y above _. pose proof (one_more_round n 0 y above ends) as last. cbn [gains] in last.
      pose proof (Q.le_max_r 0 (gain y)). pose proof (Qred_correct (onward y)).
      pose proof (gains_fall_slowly n (Qred (onward y)) (onward y)). fold gain onward. lra.
  Qed.
End GainSum.
