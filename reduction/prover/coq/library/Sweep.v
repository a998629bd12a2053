(** One sweep goes backward through some stops, and bounds each one's distance by a rule.
    It never sees a formula, so its bounds are for every copy of a certain kind, in every graph. *)

From Coq Require Import List QArith FMapPositive.
From Pathfence Require Import Statement Layout Grid.
Import ListNotations.

(** Bounds for the steps onto the copies of one stop: on their [toll], which is the stop's cost, on the distance after
    the step that she takes, and on that after any of them. *)
Record bound := Bound { toll : Z; hers : Z; any : Z }.

(** Bounds on distances, by the names of the stops at which shortcuts may end. *)
Definition table := PositiveMap.t Z.
Definition no_table : table := PositiveMap.empty Z.

(** After a sweep, [ahead] has a bound for each stop that may come first, and [found] has each stop's distance. *)
Record state := State { ahead : list bound; known : table; found : list (stop * Z) }.

Definition extend (more : list (stop * Z)) (old : table) : table :=
  fold_right (fun f => PositiveMap.add (name (fst f)) (snd f)) old more.

Fixpoint sweep (rule : list bound -> table -> stop -> Z) (round : Q -> Z) (stops : list stop) (bs : list bound)
    (tb : table) : state :=
  match stops with
  | [] => State bs tb []
  | x :: rest =>
      let s := sweep rule round rest bs tb in
      let z := rule (ahead s) (known s) x in
      State [Bound (round (step_cost x)) z z] (PositiveMap.add (name x) z (known s)) ((x, z) :: found s)
  end.

(** A loop leads back to its own beginning, so a sweep must be told the bounds there, and then confirms them.
    A hint has those for the loop over clauses, and those for the loop over variables. *)
Definition hint : Type := bound * bound.
Definition no_hint : hint := (Bound 0 0 0, Bound 0 0 0).

Section Sound.
  (** [right z c] says that z bounds the distance of c, from below or from above. *)
  Variable right : Z -> copy -> Prop.

  Definition matches (ends : list copy) (tb : table) : Prop := forall n,
    match named n ends, PositiveMap.find n tb with
    | Some c, Some z => right z c
    | None, None => True
    | _, _ => False
    end.

  Lemma matches_nothing : matches [] no_table.
  Proof. intros n. unfold no_table. now rewrite PositiveMap.gempty. Qed.

  Lemma matches_add x p z ends tb :
    right z (x, p) -> matches ends tb -> matches ((x, p) :: ends) (PositiveMap.add (name x) z tb).
  Proof.
    intros H M n. simpl. destruct (Pos.eqb_spec (name x) n) as [->|other].
    - now rewrite PositiveMap.gss.
    - rewrite PositiveMap.gso; [apply M|congruence].
  Qed.

  (** What was found is right for the copies of these stops at this place. *)
  Definition covers (stops : list stop) (p : place) (more : list (stop * Z)) : Prop :=
    forall ends tb, matches ends tb -> matches (copies stops p ++ ends) (extend more tb).

  Lemma covers_cons x z stops p more : right z (x, p) -> covers stops p more -> covers (x :: stops) p ((x, z) :: more).
  Proof. intros H C ends tb M. now apply matches_add, C. Qed.

  Lemma known_matches rule round stops p bs tb ends : let s := sweep rule round stops bs tb in
    covers stops p (found s) -> matches ends tb -> matches (copies stops p ++ ends) (known s).
  Proof.
    intros s C M. replace (known s) with (extend (found s) tb); [auto|].
    clear. induction stops; simpl in *; congruence.
  Qed.

  (** If the rule is right for one stop that passes [test], then the sweep is right for all. *)
  Lemma sweep_sound (ok : visit -> Prop) (fits : list bound -> list copy -> Prop) test rule round p :
    (forall x nx ends bs tb, ok (Visit (x, p) nx ends) -> fits bs nx -> matches ends tb ->
       let z := rule bs tb x in
       test (x, z) = true -> right z (x, p) /\ fits [Bound (round (step_cost x)) z z] [(x, p)]) ->
    forall stops ends nx bs tb, laid ok (straight stops p ends) nx -> fits bs nx -> matches ends tb ->
      let s := sweep rule round stops bs tb in
      forallb test (found s) = true -> fits (ahead s) (entry (straight stops p ends) nx) /\ covers stops p (found s).
  Proof.
    intros one stops ends nx bs tb L B M. induction stops as [|x rest IH]; [now split; [|intros ? ?]|].
    apply laid_then in L as [first%laid_single L]. intros s [T [B' C]%(IH L)]%andb_prop.
    destruct (one _ _ _ _ _ first B' (known_matches _ _ _ _ _ _ _ C M) T). split; [easy|]. now apply covers_cons.
  Qed.
End Sound.

(** For each shortcut of x: a bound on its first edge's cost, and one on the distance after that edge. *)
Definition by_shortcuts (round : Q -> Z) (tb : table) (x : stop) : list (Z * Z) :=
  flat_map (fun c => match PositiveMap.find (ends_at c) tb with
                     | Some z => [(round (first_cost c), (total round (more_costs c) + z)%Z)]
                     | None => []
                     end) (shortcuts x).
