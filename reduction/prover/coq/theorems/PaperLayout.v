(** The graph of the paper's route, part by part, with a rule of induction in each direction for its two loops. *)

From Coq Require Import List QArith Lqa.
From Pathfence Require Import Statement Definitions Layout Rules.
Import ListNotations.

Section Loop.
  (** A loop whose lanes hold the one stop x. From the lane of the literal l, shortcuts may end at [ends l]. *)
  Variables (x : stop) (ends : literal -> list copy).

  Definition loop (rounds : list round) : piece :=
    in_turn rounds (one_round (fun l q => straight [x] q (ends l)) [] []).
  Definition lanes (r : round) : list copy := map (fun k => (x, lane_place r k [])) (snd r).

  Variable ok : visit -> Prop.
  Definition round_ok (r : round) (nx : list copy) : Prop :=
    forall k, In k (snd r) -> ok (Visit (x, lane_place r k []) nx (ends (snd k))).

  Lemma entry_loop r rest nx : entry (loop (r :: rest)) nx = lanes r.
  Proof. unfold lanes. simpl. induction (snd r) as [|k ks IH]; simpl; now rewrite ?IH. Qed.

  Lemma first_round r rest nx : laid ok (loop (r :: rest)) nx ->
    round_ok r (entry (loop rest) nx) /\ laid ok (loop rest) nx.
  Proof. intros [[each _]%laid_round L]%laid_then. split; [|easy]. intros k Hk. apply (each k Hk). now left. Qed.

  Lemma rounds_backward (P : list copy -> Prop) rounds nx : laid ok (loop rounds) nx -> P nx ->
    (forall r y, In r rounds -> round_ok r y -> P y -> P (lanes r)) ->
    P (entry (loop rounds) nx) /\ forall r, In r rounds -> exists y, round_ok r y /\ P y.
  Proof.
    induction rounds as [|r rest IH]; [easy|]. intros [first L]%first_round last each. rewrite entry_loop.
    destruct IH as [begins others]; eauto with datatypes.
    split; [eauto with datatypes|]. intros ? [<-|]; eauto.
  Qed.

  Lemma rounds_forward (P : list copy -> Prop) rounds nx : laid ok (loop rounds) nx -> P (entry (loop rounds) nx) ->
    (forall r y, In r rounds -> round_ok r y -> P (lanes r) -> P y) ->
    P nx /\ forall r, In r rounds -> P (lanes r).
  Proof.
    induction rounds as [|r rest IH]; [easy|]. rewrite entry_loop. intros [first L]%first_round begins each.
    destruct IH as [last others]; eauto with datatypes.
    split; [easy|]. intros ? [<-|]; auto.
  Qed.
End Loop.

Section Paper.
  Variables (beta epsilon : Q) (F : formula).
  Let a := 1 - beta.
  Let k := a ^ 3 - epsilon.

  Definition stop_v := Stop 2 k [Shortcut 5 (a ^ 2) []].
  Definition stop_w := Stop 5 k [Shortcut 9 0 [2 - beta]].
  Definition copy_s : copy := (Stop 1 0 [], []).
  Definition u1 : copy := (Stop 3 k [], []).
  Definition u2 : copy := (Stop 4 (a ^ 2) [Shortcut 9 (2 - beta) []], []).
  Definition u3 : copy := (Stop 6 k [], []).
  Definition u4 : copy := (Stop 7 (a ^ 2) [], []).
  Definition u5 : copy := (Stop 8 a [], []).
  Definition copy_t : copy := (Stop 9 1 [], []).

  Definition far := [u3; u4; u5; copy_t].
  Definition literal_ends (l : literal) := (stop_w, falsifying l []) :: u1 :: u2 :: far.
  Definition clause_loop := loop stop_v literal_ends (clause_rounds F).
  Definition value_loop := loop stop_w (fun _ => far) (value_rounds F).

  Record parts (ok : visit -> Prop) : Prop := {
    at_s : ok (Visit copy_s (entry clause_loop [u1]) (u1 :: u2 :: far));
    in_clauses : laid ok clause_loop [u1];
    at_u1 : ok (Visit u1 [u2] (u2 :: far));
    at_u2 : ok (Visit u2 (entry value_loop [u3]) far);
    in_values : laid ok value_loop [u3];
    at_u3 : ok (Visit u3 [u4] [u4; u5; copy_t]);
    at_u4 : ok (Visit u4 [u5] [u5; copy_t]);
    at_u5 : ok (Visit u5 [copy_t] [copy_t]) }.

  Lemma paper_parts (ok : visit -> Prop) :
    (forall v, In v (all_visits (paper_route beta epsilon) F) -> ok v) -> parts ok.
  Proof.
    intros (L0 & (L1 & (L2 & (L3 & L4)%laid_then)%laid_then)%laid_then)%laid_then.
    split; [apply L0|apply L1|apply L2|apply L2|apply L3|apply L4..]; simpl; auto.
  Qed.

  Lemma paper_is_lawful : 0 < beta < 1 -> 0 <= k -> lawful (paper_route beta epsilon).
  Proof.
    intros range forward. apply obeys_rules_sound. unfold obeys_rules.
    replace (forallb _ _) with true; [reflexivity|symmetry].
    apply forallb_forall. intros x Hx. apply forallb_forall. intros c Hc. apply Qle_bool_iff.
    repeat destruct Hx as [<-|Hx]; try easy; repeat destruct Hc as [<-|Hc]; try easy; simpl; nra.
  Qed.
End Paper.
