(** How to reason about the pieces that a route's graph is laid out of. *)

From Coq Require Import List PeanoNat QArith Lia.
From Pathfence Require Import Statement.
Import ListNotations.

(** Every visit of the piece is [ok], if the copies [nx] follow the piece. *)
Definition laid (ok : visit -> Prop) (a : piece) (nx : list copy) : Prop := forall v, In v (visits a nx) -> ok v.

Lemma laid_then ok a b nx : laid ok (a >> b) nx <-> laid ok a (entry b nx) /\ laid ok b nx.
Proof. unfold laid. simpl. setoid_rewrite in_app_iff. firstorder. Qed.

Lemma laid_single ok c ends nx : laid ok (single c ends) nx <-> ok (Visit c nx ends).
Proof. unfold laid. simpl. intuition (subst; auto). Qed.

Lemma laid_side_by_side {A} ok (items : list A) f nx :
  laid ok (side_by_side items f) nx <-> forall a, In a items -> laid ok (f a) nx.
Proof. unfold laid. simpl. setoid_rewrite in_flat_map. firstorder. Qed.

Lemma laid_copies (P : copy -> Prop) (ok : visit -> Prop) stops p ends nx :
  (forall v, ok v -> P (here v)) -> laid ok (straight stops p ends) nx -> Forall P (copies stops p).
Proof.
  intros H. induction stops; simpl; [constructor|]. intros [first%laid_single%H rest]%laid_then. auto.
Qed.

Definition lane_place (r : round) (k : nat * literal) (p : place) : place := Lane (fst k) (snd k) :: Round (fst r) :: p.

Lemma laid_round ok lay stops p r nx :
  laid ok (one_round lay stops p r) nx <->
  let last := straight stops (Round (fst r) :: p) [] in
  (forall k, In k (snd r) -> laid ok (lay (snd k) (lane_place r k p)) (entry last nx)) /\ laid ok last nx.
Proof. unfold one_round. now rewrite laid_then, laid_side_by_side. Qed.

Lemma entry_round lay stops p r nx c :
  In c (entry (one_round lay stops p r) nx) <->
  exists k, In k (snd r) /\
    In c (entry (lay (snd k) (lane_place r k p)) (entry (straight stops (Round (fst r) :: p) []) nx)).
Proof. apply in_flat_map. Qed.

(** The rule for loops. [Inv] is known of whatever follows a round, and [First] of the copies that begin one.
    [Gets] says that she gets to some copies, and is passed on from round to round. *)
Lemma loop_rule {A} ok (Inv First Gets : list copy -> Prop) (items : list A) f nx :
  items <> [] -> laid ok (in_turn items f) nx -> Inv nx -> (forall x, First x -> Inv x) ->
  (forall a x, In a items -> Inv x -> laid ok (f a) x -> First (entry (f a) x) /\ (Gets (entry (f a) x) -> Gets x)) ->
  First (entry (in_turn items f) nx) /\
  forall a, In a items ->
    exists x, Inv x /\ laid ok (f a) x /\ (Gets (entry (in_turn items f) nx) -> Gets (entry (f a) x)).
Proof.
  intros filled L I weaker. induction items as [|a rest IH]; [easy|]. intros each.
  apply laid_then in L as [La Lrest]. destruct rest as [|b rest].
  - split; [now apply each; simpl; auto|]. intros ? [<-|[]]. now exists nx.
  - destruct IH as [first others]; [easy|easy|intros; apply each; simpl; auto|].
    destruct (each a _ (or_introl eq_refl) (weaker _ first) La) as [first' passes]. split; [easy|].
    intros c [<-|(x & ? & ? & ?)%others]; eauto 6.
Qed.

(** The same, where a fact [done] about each visit is to be shown. *)
Lemma laid_loop {A} ok done (Inv : list copy -> Prop) (items : list A) f nx :
  laid ok (in_turn items f) nx -> Inv nx ->
  (forall a x, In a items -> Inv x -> laid ok (f a) x -> Inv (entry (f a) x) /\ laid done (f a) x) ->
  Inv (entry (in_turn items f) nx) /\ laid done (in_turn items f) nx.
Proof.
  intros L I. induction items as [|a rest IH]; [easy|]. intros each. apply laid_then in L as [La Lrest].
  destruct IH as [I' done']; [easy|intros; apply each; simpl; auto|].
  destruct (each a _ (or_introl eq_refl) I' La). split; [easy|]. now apply laid_then.
Qed.

Lemma laid_some_round {A} ok (items : list A) f nx a :
  laid ok (in_turn items f) nx -> In a items -> exists x, laid ok (f a) x.
Proof. induction items; [easy|]. intros [? ?]%laid_then [<-|]; eauto. Qed.

(** * The rounds of a formula *)

Record proper (rounds : list round) : Prop := {
  has_rounds : rounds <> [];
  rounds_differ : NoDup (map fst rounds);
  has_lanes : forall r, In r rounds -> snd r <> [];
  lanes_differ : forall r, In r rounds -> NoDup (snd r) }.

Lemma numbered_parts {A} (items : list A) :
  map fst (numbered items) = seq 1 (length items) /\ map snd (numbered items) = items.
Proof.
  unfold numbered. generalize 1%nat. induction items as [|a rest IH]; intros n; [easy|].
  simpl. now destruct (IH (S n)) as [-> ->].
Qed.

Lemma numbers_differ {A} (items : list A) : NoDup (map fst (numbered items)).
Proof. rewrite (proj1 (numbered_parts items)). apply seq_NoDup. Qed.

Lemma in_numbered {A} (items : list A) a : In a items <-> exists k, snd k = a /\ In k (numbered items).
Proof. now rewrite <- in_map_iff, (proj2 (numbered_parts items)). Qed.

Lemma round_of_clause F r : In r (clause_rounds F) -> exists clause, In clause F /\ snd r = numbered clause.
Proof. destruct r. intros (clause & ? & ?)%in_combine_r%in_map_iff. eauto. Qed.

Lemma in_variables F clause l : In clause F -> In l clause -> In (fst l) (variables F).
Proof.
  intros Hc Hl. assert (H : In (fst l) (map fst (concat F))) by (apply in_map, in_concat; eauto).
  apply filter_In. split.
  - apply in_seq. split; [lia|]. apply Nat.lt_succ_r. revert H. generalize (fst l).
    apply Forall_forall, list_max_le, le_n.
  - apply existsb_exists. eauto using Nat.eqb_refl.
Qed.

Definition value_round (x : nat) : round := (x, [(O, (x, true)); (O, (x, false))]).

(** Each literal's shortcuts have a lane to end in. *)
Lemma falsifying_lane F r k : In r (clause_rounds F) -> In k (snd r) ->
  let x := fst (snd k) in
  In (value_round x) (value_rounds F) /\ In (O, (x, negb (snd (snd k)))) (snd (value_round x)).
Proof.
  intros (clause & Hc & ->)%round_of_clause Hk. split.
  - apply (in_map value_round), (in_variables F clause); [easy|]. apply in_numbered. eauto.
  - destruct (snd (snd k)); simpl; auto.
Qed.

Lemma clause_rounds_proper F : is_3cnf F -> proper (clause_rounds F).
Proof.
  intros [filled sizes]. split; [now destruct F|apply numbers_differ| |]; intros r (clause & H & ->)%round_of_clause.
  - apply sizes in H. destruct clause; [simpl in H; lia|easy].
  - apply (NoDup_map_inv fst), numbers_differ.
Qed.

Lemma value_rounds_proper F : is_3cnf F -> proper (value_rounds F).
Proof.
  intros [filled sizes]. unfold value_rounds. split.
  - destruct F as [|[|l clause] F]; [easy|specialize (sizes [] (or_introl eq_refl)); simpl in sizes; lia|].
    pose proof (in_variables ((l :: clause) :: F) _ l (or_introl eq_refl) (or_introl eq_refl)). now destruct variables.
  - rewrite map_map, map_id. apply NoDup_filter, seq_NoDup.
  - now intros r (x & <- & _)%in_map_iff.
  - intros r (x & <- & _)%in_map_iff. repeat constructor; simpl; intuition congruence.
Qed.
