(** The checker computes with integers: z stands for z/unit. Lower bounds are rounded down, and upper bounds up. *)

From Coq Require Import List QArith Lia Lqa.
Import ListNotations.

Definition sum (costs : list Q) : Q := fold_right Qplus 0 costs.
Definition below (x y : Q) : bool := negb (Qle_bool y x).

Lemma below_sound x y : below x y = true -> x < y.
Proof. unfold below. intros H. apply Qnot_le_lt. intros L%Qle_bool_iff. now rewrite L in H. Qed.

Definition minimum (zs : list Z) : Z := fold_right Z.min (hd 0%Z zs) zs.
Definition maximum (zs : list Z) : Z := fold_right Z.max 0%Z zs.

Lemma minimum_le zs z : In z zs -> (minimum zs <= z)%Z.
Proof. unfold minimum. generalize (hd 0%Z zs). induction zs; [easy|]. intros d [->|H%(IHzs d)]; simpl; lia. Qed.

Lemma minimum_in z zs : In (minimum (z :: zs)) (z :: zs).
Proof.
  unfold minimum. simpl hd. enough (forall ys, In (fold_right Z.min z ys) (z :: ys)) as H
    by (destruct (H (z :: zs)); simpl in *; auto).
  induction ys as [|y ys IH]; simpl in *; [auto|]. apply Z.min_case; tauto.
Qed.

Lemma maximum_ge zs z : In z zs -> (z <= maximum zs)%Z.
Proof. induction zs; [easy|]. intros [->|H%IHzs]; simpl; lia. Qed.

Section Grid.
  Variables (unit : positive) (beta : Q).

  Definition value (z : Z) : Q := z # unit.
  Definition down (c : Q) : Z := Qnum c * Zpos unit / Zpos (Qden c).
  Definition up (c : Q) : Z := - down (- c).

  (** beta a + (1 - beta) b, rounded down or up. *)
  Definition mix_down (a b : Z) : Z := (Qnum beta * a + (Zpos (Qden beta) - Qnum beta) * b) / Zpos (Qden beta).
  Definition mix_up (a b : Z) : Z := - mix_down (- a) (- b).

  Lemma value_add a b : value (a + b) == value a + value b.
  Proof. symmetry. apply Qinv_plus_distr. Qed.

  Lemma value_opp a : value (- a) == - value a.
  Proof. easy. Qed.

  Lemma value_le a b : (a <= b)%Z -> value a <= value b.
  Proof. unfold Qle. simpl. nia. Qed.

  Lemma down_le c : value (down c) <= c.
  Proof. unfold Qle, down. simpl. rewrite Z.mul_comm. now apply Z.mul_div_le. Qed.

  Lemma up_ge c : c <= value (up c).
  Proof. unfold up. rewrite value_opp. pose proof (down_le (- c)). lra. Qed.

  Lemma mix_down_le a b : value (mix_down a b) <= beta * value a + (1 - beta) * value b.
  Proof.
    unfold mix_down. destruct beta as [p q]. cbn [Qnum Qden]. set (n := (p * a + (Zpos q - p) * b)%Z).
    assert ((p # q) * value a + (1 - (p # q)) * value b == n # (q * unit)) as ->.
    { unfold Qeq, Qminus, Qplus, Qmult, Qopp, value, n. cbn [Qnum Qden]. rewrite !Pos2Z.inj_mul. ring. }
    unfold Qle, value. cbn [Qnum Qden]. pose proof (Z.mul_div_le n (Zpos q) eq_refl). nia.
  Qed.

  Lemma mix_up_ge a b : beta * value a + (1 - beta) * value b <= value (mix_up a b).
  Proof. unfold mix_up. pose proof (mix_down_le (- a) (- b)) as H. rewrite !value_opp in *. lra. Qed.

  Definition total (round : Q -> Z) (costs : list Q) : Z := fold_right (fun c z => (round c + z)%Z) 0%Z costs.

  Lemma total_down costs : value (total down costs) <= sum costs.
  Proof. induction costs as [|c rest IH]; [easy|]. simpl. rewrite value_add. pose proof (down_le c). lra. Qed.

  Lemma total_up costs : sum costs <= value (total up costs).
  Proof. induction costs as [|c rest IH]; [easy|]. simpl. rewrite value_add. pose proof (up_ge c). lra. Qed.
End Grid.
