(** In the paper's gadget, penalties that motivate her for a small reward give a model of the formula.

    Write a = 1 - beta, and k = a^3 - epsilon for the cost of a forward edge. She bears no shortcut, so she passes a
    literal of each clause and a value of each variable. That value needs a fence, which lifts its distance from 1 + a
    to 1 + a + k. The step onto a literal that it makes false then looks like 1 + beta a^3 - (1 + beta) epsilon. *)

From Coq Require Import List QArith Lqa.
From Pathfence Require Import Statement Definitions Layout Distinct Rules Edges Grid Walk PaperLayout.
Import ListNotations.

(** Take apart the fact H that a visit [obeys]. Its cheapest path begins with a step to n, or with its one shortcut. *)
Ltac each_option H :=
  let c := fresh in let rest := fresh in let way := fresh "way" in
  destruct H as (c & rest & [n Hn|s m Hs named_m] & way & onward);
  [|simpl in Hs; try easy; destruct Hs as [<-|[]]; injection named_m as <-]; cbn [here next later] in *.

Section Unsatisfiable.
  Variables (beta epsilon ratio : Q) (F : formula) (dist : copy -> Q) (got : copy -> Prop).
  Let a := 1 - beta.
  Let k := a ^ 3 - epsilon.

  Definition shortcuts_into (n : positive) : list shortcut :=
    filter (fun c => Pos.eqb (ends_at c) n) (flat_map shortcuts (stops_of (way (paper_route beta epsilon)))).
  Let W := Walk beta ratio dist got shortcuts_into.

  Hypothesis beta_range : 0 < beta < 1.
  Hypothesis epsilon_range : 0 < epsilon <= a ^ 3.
  Hypothesis ratio_is_low : ratio < 1 + beta * a ^ 3 - (1 + beta) * epsilon.
  Hypothesis P : parts beta epsilon F (obeys W).
  Hypothesis at_t : dist copy_t = 0.
  Hypothesis sets_out : enters W [copy_s].

  Lemma powers_fall : 0 <= k /\ k <= a ^ 2 /\ beta * a ^ 3 <= a /\ 0 <= beta * epsilon.
  Proof. assert (0 < a < 1) by (unfold a; lra). assert (0 < a * a < 1) by nra. unfold k. simpl in *. nra. Qed.

  (** * Distances are at least those without penalties *)

  Definition at_least (c b : Q) (nx : list copy) : Prop := forall n, In n nx -> step_cost (fst n) == c /\ b <= dist n.

  Lemma one_stop x nx ends c b b' : obeys W (Visit x nx ends) -> shortcuts (fst x) = [] -> at_least c b nx ->
    b' <= c + b -> at_least (step_cost (fst x)) b' [x].
  Proof.
    intros (? & ? & [n Hn|s m Hs _] & way & _) none L low ? [<-|[]]; [|simpl in Hs; now rewrite none in Hs].
    destruct (L n Hn). simpl in way. lra.
  Qed.

  Lemma last_stops : at_least k (1 + a) [u3 beta epsilon].
  Proof.
    apply (one_stop _ _ _ (a ^ 2) (1 + a) _ (at_u3 _ _ _ _ P) eq_refl); [|simpl; nra].
    apply (one_stop _ _ _ a 1 _ (at_u4 _ _ _ _ P) eq_refl); [|lra].
    apply (one_stop _ _ _ 1 0 _ (at_u5 _ _ _ _ P) eq_refl); [|lra].
    intros ? [<-|[]]. now rewrite at_t.
  Qed.

  Lemma values_are_far r y : In r (value_rounds F) ->
    round_ok (stop_w beta epsilon) (fun _ => far beta epsilon) (obeys W) r y -> at_least k (1 + a) y ->
    at_least k (1 + a) (lanes (stop_w beta epsilon) r).
  Proof.
    intros _ each L ? (l & <- & H%each)%in_map_iff. split; [easy|]. pose proof powers_fall.
    each_option H; simpl in way; [destruct (L n Hn)|rewrite at_t in way; unfold a]; lra.
  Qed.

  Let values := rounds_backward _ _ _ _ _ _ (in_values _ _ _ _ P) last_stops values_are_far.

  Lemma middle_stops : at_least k (1 + a + a ^ 2) [u1 beta epsilon].
  Proof.
    apply (one_stop _ _ _ (a ^ 2) (1 + a) _ (at_u1 _ _ _ _ P) eq_refl); [|lra]. intros ? [<-|[]]. split; [easy|].
    pose proof powers_fall. pose proof (at_u2 _ _ _ _ P) as H'.
    each_option H'; simpl in way; [destruct (proj1 values n Hn)|rewrite at_t in way; unfold a]; lra.
  Qed.

  (** The value that makes a literal false. *)
  Let against (l : literal) : copy := (stop_w beta epsilon, falsifying l []).

  Lemma literal_distance r l y b : round_ok (stop_v beta epsilon) (literal_ends beta epsilon) (obeys W) r y ->
    In l (snd r) -> at_least k (1 + a + a ^ 2) y -> b <= k -> 1 + a + b <= dist (against (snd l)) ->
    1 + a + a ^ 2 + b <= dist (stop_v beta epsilon, lane_place r l []).
  Proof.
    intros each H%each L small high. unfold against in high.
    each_option H; simpl in way; [destruct (L n Hn)|unfold a in *; simpl]; lra.
  Qed.

  Lemma clauses_are_far r y : In r (clause_rounds F) ->
    round_ok (stop_v beta epsilon) (literal_ends beta epsilon) (obeys W) r y -> at_least k (1 + a + a ^ 2) y ->
    at_least k (1 + a + a ^ 2) (lanes (stop_v beta epsilon) r).
  Proof.
    intros Hr each L ? (l & <- & Hl)%in_map_iff. split; [easy|]. rewrite <- (Qplus_0_r (1 + a + a ^ 2)).
    apply (literal_distance r l y 0 each Hl L); [apply powers_fall|]. rewrite Qplus_0_r.
    destruct (falsifying_lane F r l Hr Hl) as [Hx Hb], (proj2 values _ Hx) as (y' & each' & L').
    apply (values_are_far _ y' Hx each' L'). exact (in_map _ _ _ Hb).
  Qed.

  (** * She bears no shortcut *)

  Lemma dead_ends m : In m (u1 beta epsilon :: u2 beta :: far beta epsilon) -> ~ jumps_to W m.
  Proof.
    intros H [_ (c & Hc & B)]. pose proof powers_fall. repeat destruct H as [<-|H]; try easy.
    repeat destruct Hc as [<-|Hc]; try easy; simpl in B; rewrite at_t in B; unfold a in *; lra.
  Qed.

  Lemma passes v : obeys W v -> (forall m, In m (later v) -> ~ jumps_to W m) -> got (here v) -> enters W (next v).
  Proof.
    intros (? & ? & _ & _ & onward).
    intros barred [(m & Hm & J)|(n & ? & ? & _)]%onward; [now destruct (barred m Hm)|now exists n].
  Qed.

  Lemma her_value_is_fenced r l : In r (value_rounds F) -> In l (snd r) ->
    let w := (stop_w beta epsilon, lane_place r l []) in got w -> 1 + a + k <= dist w.
  Proof.
    intros (y & each & L)%(proj2 values) H%each w here. fold w in H. each_option H.
    - destruct (L n Hn). simpl in way. lra.
    - destruct (onward here) as [(m & Hm & J)|(n & [? ?]%L & _ & fenced)];
        [destruct (dead_ends m); auto with datatypes|].
      simpl in fenced. rewrite at_t in fenced. unfold a in *. nra.
  Qed.

  Lemma no_way_to_a_value r l : In r (clause_rounds F) -> In l (snd r) -> ~ jumps_to W (against (snd l)).
  Proof.
    intros Hr Hl [here (c & [<-|[]] & B & _)]. destruct (falsifying_lane F r l Hr Hl) as [Hx Hb].
    apply (her_value_is_fenced _ _ Hx Hb) in here. change (1 + a + k <= dist (against (snd l))) in here.
    unfold k, a in *. simpl in *. nra.
  Qed.

  Lemma one_more_stop x nx ends : obeys W (Visit x nx ends) ->
    incl ends (u1 beta epsilon :: u2 beta :: far beta epsilon) -> enters W [x] -> enters W nx.
  Proof. intros H I (? & [<-|[]] & here & _). apply (passes _ H); auto using dead_ends. Qed.

  Lemma she_passes_every_round :
    (forall r, In r (clause_rounds F) -> enters W (lanes (stop_v beta epsilon) r)) /\
    (forall r, In r (value_rounds F) -> enters W (lanes (stop_w beta epsilon) r)).
  Proof.
    destruct (rounds_forward _ _ _ (enters W) _ _ (in_clauses _ _ _ _ P)) as [to_u1 clauses].
    - apply (one_more_stop _ _ _ (at_s _ _ _ _ P)); auto with datatypes.
    - intros r y Hr each (? & (l & <- & Hl)%in_map_iff & here & _). apply (passes _ (each l Hl)); [|easy].
      intros m [<-|]; [now apply (no_way_to_a_value r)|now apply dead_ends].
    - split; [easy|]. apply (rounds_forward _ _ _ (enters W) _ _ (in_values _ _ _ _ P)).
      + apply (one_more_stop _ _ _ (at_u2 _ _ _ _ P)), (one_more_stop _ _ _ (at_u1 _ _ _ _ P)); auto with datatypes.
      + intros r y _ each (? & (l & <- & Hl)%in_map_iff & here & _). apply (passes _ (each l Hl)); [|easy].
        intros m Hm. apply dead_ends. auto with datatypes.
  Qed.

  (** * The model: a variable is true if its value "true" is as far as a fence makes it *)

  Definition assignment (x : nat) : bool := Qle_bool (1 + a + k) (dist (against (x, false))).

  Lemma false_literal_is_fenced l : In (value_round (fst l)) (value_rounds F) -> holds assignment l = false ->
    1 + a + k <= dist (against l).
  Proof.
    intros Hx. destruct (proj2 she_passes_every_round _ Hx) as (? & (j & <- & Hj)%in_map_iff & here & _).
    apply (her_value_is_fenced _ _ Hx Hj) in here. destruct l as [x sign]. unfold holds. cbn [fst snd].
    destruct (assignment x) eqn:E, sign; try easy; intros _; [now apply Qle_bool_iff|].
    destruct Hj as [<-|[<-|[]]]; [|easy]. apply Qle_bool_iff in here. now rewrite (here : assignment x = true) in E.
  Qed.

  Theorem her_walk_gives_a_model : satisfiable F.
  Proof.
    exists assignment. intros clause (r & same & Hr)%(in_map numbered)%in_numbered.
    destruct (proj1 she_passes_every_round r Hr) as (? & (l & <- & Hl)%in_map_iff & _ & bearable).
    exists (snd l). split; [apply in_numbered; rewrite <- same; eauto|].
    destruct (holds assignment (snd l)) eqn:E; [easy|exfalso].
    apply false_literal_is_fenced in E; [|now apply (falsifying_lane F r)].
    destruct (rounds_backward _ _ _ _ _ _ (in_clauses _ _ _ _ P) middle_stops clauses_are_far) as [_ all].
    destruct (all r Hr) as (y & each & L). apply (literal_distance r l y k each Hl L (Qle_refl k)) in E.
    unfold k, a in *. simpl in *. nra.
  Qed.
End Unsatisfiable.
