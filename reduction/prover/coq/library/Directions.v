(** Two ways of induction over a lane: backward, since every step and shortcut leads to something later, and
    forward, since steps lead to every copy. *)

From Coq Require Import List QArith.
From Pathfence Require Import Statement Layout.
Import ListNotations.

Section Backward.
  (** [P] is to hold of the copies that a step leads to, and [Q] of those that a shortcut leads to. *)
  Variables (F : formula) (P Q : copy -> Prop).

  Definition inherits (v : visit) : Prop := Forall P (next v) -> Forall Q (later v) -> P (here v) /\ Q (here v).
  Definition settled (v : visit) : Prop := Forall P (next v) /\ Forall Q (later v) /\ P (here v) /\ Q (here v).
  Definition backward (a : piece) : Prop :=
    forall nx, laid inherits a nx -> Forall P nx -> Forall P (entry a nx) /\ laid settled a nx.

  Lemma settled_copies stops p ends nx : laid settled (straight stops p ends) nx -> Forall Q (copies stops p).
  Proof. apply laid_copies. now intros v (_ & _ & _ & ?). Qed.

  Lemma backward_straight stops p ends : Forall Q ends -> backward (straight stops p ends).
  Proof.
    intros E nx. induction stops as [|x rest IH]; [easy|]. intros [first%laid_single L]%laid_then N.
    destruct (IH L N) as [N' S].
    assert (E' : Forall Q (copies rest p ++ ends)) by (apply Forall_app; eauto using settled_copies).
    destruct (first N' E'). split; [now repeat constructor|].
    apply laid_then. split; [now apply laid_single|easy].
  Qed.

  Lemma backward_loop rounds lay stops p :
    (forall r k, In r rounds -> In k (snd r) -> backward (lay (snd k) (lane_place r k p))) ->
    backward (in_turn rounds (one_round lay stops p)).
  Proof.
    intros lanes nx L N. apply (laid_loop _ _ (Forall P) _ _ _ L N). intros r x Hr Nx [Llanes Llast]%laid_round.
    destruct (backward_straight _ _ _ (Forall_nil _) x Llast Nx) as [N' S].
    pose proof (fun k Hk => lanes r k Hr Hk _ (Llanes k Hk) N') as each. split.
    - apply Forall_forall. intros c (k & Hk & Hc)%entry_round. revert c Hc. now apply Forall_forall, each.
    - apply laid_round. split; [|easy]. intros k Hk. now apply each.
  Qed.

  Theorem backward_lane w : forall p ends, Forall Q ends -> backward (lay_out F w p ends).
  Proof.
    induction w as [|before inner IH after_each between values after]; intros p ends E; [now apply backward_straight|].
    intros nx (L0 & (L1 & (L2 & (L3 & L4)%laid_then)%laid_then)%laid_then)%laid_then N.
    apply backward_straight in L4 as [N4 S4]; auto.
    assert (far : Forall Q (copies after p ++ ends)) by (apply Forall_app; eauto using settled_copies).
    apply backward_loop in L3 as [N3 S3]; auto using backward_straight.
    apply backward_straight in L2 as [N2 S2]; auto.
    assert (near : Forall Q (copies between p ++ copies after p ++ ends))
      by (apply Forall_app; eauto using settled_copies).
    apply backward_loop in L1 as [N1 S1]; auto.
    - apply backward_straight in L0 as [N0 S0]; auto. split; [easy|]. simpl. now rewrite !laid_then.
    - intros r k Hr Hk. apply IH, Forall_app. split; [|easy]. destruct (falsifying_lane F r k Hr Hk) as [Hx Hb].
      destruct (laid_some_round _ _ _ _ _ S3 Hx) as (x & [S _]%laid_round). exact (settled_copies _ _ _ _ (S _ Hb)).
  Qed.
End Backward.

Section Forward.
  Variables (F : formula) (P : copy -> Prop).
  Hypothesis three_cnf : is_3cnf F.

  Definition forward (a : piece) : Prop :=
    forall nx, laid (fun v => P (here v) -> Forall P (next v)) a nx -> Forall P (entry a nx) ->
               Forall P nx /\ laid (fun v => P (here v)) a nx.

  Lemma forward_then a b : forward a -> forward b -> forward (a >> b).
  Proof.
    intros Ha Hb nx [La Lb]%laid_then E. destruct (Ha _ La E) as [E' ?], (Hb _ Lb E'). now rewrite laid_then.
  Qed.

  Lemma forward_straight stops p ends : forward (straight stops p ends).
  Proof.
    induction stops; [easy|]. apply forward_then; [|easy]. intros nx. rewrite !laid_single.
    intros H E%Forall_inv. auto.
  Qed.

  Lemma forward_loop rounds lay stops p : (forall r, In r rounds -> snd r <> []) ->
    (forall l q, forward (lay l q)) -> forward (in_turn rounds (one_round lay stops p)).
  Proof.
    intros filled lanes. induction rounds as [|r rest IH]; [easy|]. apply forward_then; [|auto with datatypes].
    apply forward_then; [|apply forward_straight]. intros nx. rewrite !laid_side_by_side. simpl.
    rewrite Forall_flat_map, Forall_forall. intros L E. split; [|intros k Hk; apply lanes; auto].
    specialize (filled r (or_introl eq_refl)). destruct (snd r) as [|k ?]; [easy|].
    eapply lanes; [apply L|apply E]; now left.
  Qed.

  Theorem forward_lane w : forall p ends, forward (lay_out F w p ends).
  Proof.
    induction w; intros p ends; simpl; repeat apply forward_then; auto using forward_straight;
      apply forward_loop; auto using forward_straight; apply has_lanes.
    - now apply clause_rounds_proper.
    - now apply value_rounds_proper.
  Qed.
End Forward.

(** * Every visit has a step *)

Definition leads_on (a : piece) : Prop := forall nx, nx <> [] -> entry a nx <> [] /\ laid (fun v => next v <> []) a nx.

Lemma leads_on_then a b : leads_on a -> leads_on b -> leads_on (a >> b).
Proof. intros Ha Hb nx [[? ?]%Ha ?]%Hb. now rewrite laid_then. Qed.

Lemma leads_on_straight stops p ends : leads_on (straight stops p ends).
Proof. induction stops; [easy|]. apply leads_on_then; [|easy]. intros nx. now rewrite laid_single. Qed.

Lemma leads_on_loop rounds lay stops p : (forall r, In r rounds -> snd r <> []) ->
  (forall l q, leads_on (lay l q)) -> leads_on (in_turn rounds (one_round lay stops p)).
Proof.
  intros filled lanes. induction rounds as [|r rest IH]; [easy|]. apply leads_on_then; [|auto with datatypes].
  apply leads_on_then; [|apply leads_on_straight]. intros nx N.
  split; [|apply laid_side_by_side; intros; now apply lanes].
  specialize (filled r (or_introl eq_refl)). destruct (snd r); [easy|]. intros [E _]%app_eq_nil. now apply lanes in E.
Qed.

Theorem lane_leads_on F w : is_3cnf F -> forall p ends, leads_on (lay_out F w p ends).
Proof.
  intros H. induction w; intros p ends; simpl; repeat apply leads_on_then; auto using leads_on_straight;
    apply leads_on_loop; auto using leads_on_straight; apply has_lanes.
  - now apply clause_rounds_proper.
  - now apply value_rounds_proper.
Qed.
