(** The rules that a route must meet, whatever its costs, and why its graph then has no two edges with the same ends. *)

From Coq Require Import List PeanoNat QArith Bool.
From Pathfence Require Import Statement Layout Distinct.
Import ListNotations.

(** * The stops are numbered 1, 2, 3, ... *)

Fixpoint counts_from (n : positive) (stops : list stop) : bool :=
  match stops with
  | [] => true
  | x :: rest => if Pos.eqb (name x) n then counts_from (Pos.succ n) rest else false
  end.

Lemma counted_names_differ stops : forall n, counts_from n stops = true ->
  NoDup (map name stops) /\ forall m, In m (map name stops) -> (n <= m)%positive.
Proof.
  induction stops as [|x rest IH]; simpl; intros n H; [split; [constructor|easy]|].
  destruct (Pos.eqb_spec (name x) n) as [->|]; [|easy]. destruct (IH _ H) as [N above]. split.
  - constructor; [|easy]. intros L%above%Pos.le_succ_l. now apply Pos.lt_irrefl in L.
  - intros m [<-|L%above%Pos.le_succ_l]; auto using Pos.le_refl, Pos.lt_le_incl.
Qed.

(** * Every lane has a stop *)

Definition nonempty {A} (items : list A) : bool := match items with [] => false | _ => true end.

Fixpoint filled (w : lane) : bool :=
  match w with
  | Plain stops => nonempty stops
  | Loops _ inner _ _ values _ => filled inner && nonempty values
  end.

Fixpoint first_name (w : lane) : positive :=
  match w with
  | Plain (x :: _) | Loops (x :: _) _ _ _ _ _ => name x
  | Loops [] inner _ _ _ _ => first_name inner
  | Plain [] => 1
  end.

(** A lane begins with copies of its first stop, inside the lane's own place. *)
Lemma entry_lane F w : F <> [] -> filled w = true -> forall p ends nx c,
  In c (entry (lay_out F w p ends) nx) -> name (fst c) = first_name w /\ inside p c.
Proof.
  intros has_clause. assert (own : forall x p, inside p (x, p)) by now exists [].
  induction w as [[|x ?]|[|x ?] inner IH ? ? ? ?]; intros H p ends nx c; try easy; try (intros [<-|[]]; now split).
  destruct F; [easy|]. apply andb_prop in H as [H _].
  intros (k & _ & [? ?%inside_outer%inside_outer]%(IH H))%in_flat_map. easy.
Qed.

(** * A shortcut of one edge doubles neither a step nor another shortcut *)

Definition direct (c : shortcut) : bool := negb (nonempty (more_costs c)).

Definition stop_is_simple (next_names : list positive) (x : stop) : bool :=
  let ones := filter (fun k => direct (snd k)) (numbered (shortcuts x)) in
  forallb (fun k => forallb (fun n => negb (Pos.eqb n (ends_at (snd k)))) next_names &&
                    forallb (fun k' => Nat.eqb (fst k) (fst k') || negb (Pos.eqb (ends_at (snd k)) (ends_at (snd k'))))
                      ones)
          ones.

Definition first_names (stops : list stop) (next_names : list positive) : list positive :=
  match stops with [] => next_names | x :: _ => [name x] end.

Fixpoint stops_are_simple (stops : list stop) (next_names : list positive) : bool :=
  match stops with
  | [] => true
  | x :: rest => stop_is_simple (first_names rest next_names) x && stops_are_simple rest next_names
  end.

Fixpoint lane_is_simple (w : lane) (next_names : list positive) : bool :=
  match w with
  | Plain stops => stops_are_simple stops next_names
  | Loops before inner after_each between values after =>
      let value := first_name (Plain values) in
      let after_clause := first_name inner :: first_names between [value] in
      stops_are_simple before [first_name inner] && lane_is_simple inner (first_names after_each after_clause) &&
      stops_are_simple after_each after_clause && stops_are_simple between [value] &&
      stops_are_simple values (value :: first_names after next_names) && stops_are_simple after next_names
  end.

Definition among (names : list positive) (nx : list copy) : Prop := forall c, In c nx -> In (name (fst c)) names.

Definition simple (v : visit) : Prop :=
  exists names, among names (next v) /\ stop_is_simple names (fst (here v)) = true.

Lemma among_straight stops p ends names nx :
  among names nx -> among (first_names stops names) (entry (straight stops p ends) nx).
Proof. destruct stops; [easy|]. intros _ c [<-|[]]. now left. Qed.

Lemma simple_straight stops p ends names nx :
  stops_are_simple stops names = true -> among names nx -> laid simple (straight stops p ends) nx.
Proof.
  intros H A. induction stops as [|x rest IH]; [easy|]. apply andb_prop in H as [first others].
  apply laid_then. split; [|auto]. apply laid_single. eexists. split; [apply among_straight, A|easy].
Qed.

Section Simple.
  Variable F : formula.
  Hypothesis three_cnf : is_3cnf F.

  Lemma simple_loop rounds w ends stops p names nx : rounds <> [] -> filled w = true -> among names nx ->
    stops_are_simple stops (first_name w :: names) = true ->
    (forall q e x, among (first_names stops (first_name w :: names)) x -> laid simple (lay_out F w q e) x) ->
    let whole := in_turn rounds (one_round (fun l q => lay_out F w q (ends l)) stops p) in
    among [first_name w] (entry whole nx) /\ laid simple whole nx.
  Proof.
    intros has_round H A last lanes.
    assert (begins : forall r x, among [first_name w] (entry (one_round (fun l q => lay_out F w q (ends l)) stops p r)
      x)).
    { intros r x c (k & _ & [<- _]%entry_lane)%entry_round; [now left|apply three_cnf|easy]. }
    split; [destruct rounds; [easy|apply begins]|].
    apply (laid_loop (fun _ => True) simple (among (first_name w :: names))); [easy|right; auto|].
    intros r x _ Ax _. split; [intros c [<-|[]]%begins; now left|].
    apply laid_round. split; [intros k _; apply lanes|]; eauto using among_straight, simple_straight.
  Qed.

  Theorem simple_lane w : filled w = true -> forall names p ends nx,
    lane_is_simple w names = true -> among names nx -> laid simple (lay_out F w p ends) nx.
  Proof.
    induction w as [|before inner IH after_each between values after]; intros H names p ends nx;
      [apply simple_straight|].
    apply andb_prop in H as [H1 H2]. cbn [lane_is_simple lay_out]. rewrite !andb_true_iff, !laid_then.
    intros (((((S0 & S1) & S1') & S2) & S3) & S4) A.
    set (far := copies after p ++ ends). set (near := copies between p ++ far).
    destruct (simple_loop (value_rounds F) (Plain values) (fun _ => far) [] p _ _
      (has_rounds _ (value_rounds_proper F three_cnf)) H2 (among_straight after p ends _ _ A) eq_refl) as [A3 L3].
    { intros q e x. now apply simple_straight. }
    destruct (simple_loop (clause_rounds F) inner (fun l => copies values (falsifying l p) ++ near) after_each p _ _
      (has_rounds _ (clause_rounds_proper F three_cnf)) H1 (among_straight between p far _ _ A3) S1') as [A1 L1].
    { intros q e x. now apply IH. }
    repeat split; eauto using simple_straight.
  Qed.
End Simple.

(** * All rules *)

Definition all_stops (R : route) : list stop := stops_of (way R) ++ [last_stop R].

Definition costs_of (x : stop) : list Q :=
  step_cost x :: flat_map (fun c => first_cost c :: more_costs c) (shortcuts x).

Definition first_stop (w : lane) : option stop :=
  match w with Plain stops | Loops stops _ _ _ _ _ => hd_error stops end.

Definition obeys_rules (R : route) : bool :=
  counts_from 1 (all_stops R) && forallb (fun x => forallb (Qle_bool 0) (costs_of x)) (all_stops R) &&
  filled (way R) && lane_is_simple (way R) [name (last_stop R)] && negb (Pos.eqb (name (last_stop R)) 1) &&
  match first_stop (way R) with Some s => Pos.eqb (name s) 1 && Qeq_bool (step_cost s) 0 | None => false end.

Record lawful (R : route) : Prop := {
  names_differ : NoDup (map name (all_stops R));
  costs_not_negative : forall x c, In x (all_stops R) -> In c (costs_of x) -> 0 <= c;
  lanes_filled : filled (way R) = true;
  lanes_simple : lane_is_simple (way R) [name (last_stop R)] = true;
  t_is_not_s : name (last_stop R) <> 1%positive;
  begins_at_s : exists s, name s = 1%positive /\ step_cost s == 0 /\
                          forall F ends nx, entry (lay_out F (way R) [] ends) nx = [(s, [])] }.

Lemma obeys_rules_sound R : obeys_rules R = true -> lawful R.
Proof.
  unfold obeys_rules. rewrite !andb_true_iff, forallb_forall.
  intros (((((N & C) & H1) & H2) & T%negb_true_iff%Pos.eqb_neq) & S). split; auto.
  - now apply (counted_names_differ _ 1).
  - intros x c H%C. rewrite forallb_forall in H. now intros ?%H%Qle_bool_iff.
  - destruct (way R) as [[|s ?]|[|s ?] ? ? ? ? ?]; try easy;
      apply andb_prop in S as [?%Pos.eqb_eq ?%Qeq_bool_iff]; now exists s.
Qed.
