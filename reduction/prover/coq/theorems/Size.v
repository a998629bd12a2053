(** A route's graph is polynomial in the formula.

    With n literals and N loops in one another, a stop has at most 2 n^N copies. At most 3^N copies follow each, since a
    clause has at most three literals. *)

From Coq Require Import List PeanoNat Lia.
From Pathfence Require Import Statement Definitions Layout.
Import ListNotations.
Local Open Scope nat_scope.

Definition total {A} (f : A -> nat) (items : list A) : nat := list_sum (map f items).

Lemma total_app {A} (f : A -> nat) xs ys : total f (xs ++ ys) = total f xs + total f ys.
Proof. unfold total. now rewrite map_app, list_sum_app. Qed.

Lemma total_le {A} (f : A -> nat) items most :
  (forall a, In a items -> f a <= most) -> total f items <= length items * most.
Proof.
  induction items as [|a rest IH]; intros H; [easy|]. apply (Nat.add_le_mono (f a) most); auto with datatypes.
Qed.

Lemma length_of_parts {A B} (f : A -> list B) items : length (flat_map f items) = total (fun a => length (f a)) items.
Proof. induction items; [easy|]. simpl. now rewrite app_length, IHitems. Qed.

(** * How many lanes a formula has *)

Definition count_lanes (rounds : list round) : nat := total (fun r => length (snd r)) rounds.

Lemma numbered_length {A} (items : list A) : length (numbered items) = length items.
Proof. rewrite <- (proj2 (numbered_parts items)) at 2. now rewrite map_length. Qed.

Lemma clause_lanes F : count_lanes (clause_rounds F) = length (concat F).
Proof.
  unfold count_lanes, total, clause_rounds. rewrite <- (map_map snd), (proj2 (numbered_parts _)).
  induction F as [|clause F IH]; [easy|]. simpl. now rewrite app_length, numbered_length, IH.
Qed.

Lemma value_lanes F : count_lanes (value_rounds F) <= 2 * length (concat F).
Proof.
  eapply Nat.le_trans; [apply (total_le _ _ 2); now intros r (x & <- & _)%in_map_iff|].
  unfold value_rounds. rewrite map_length, Nat.mul_comm. apply Nat.mul_le_mono_l.
  apply Nat.le_trans with (length (map fst (concat F))); [|now rewrite map_length].
  apply NoDup_incl_length; [apply NoDup_filter, seq_NoDup|].
  now intros x [_ (y & H & ->%Nat.eqb_eq)%existsb_exists]%filter_In.
Qed.

(** * How many edges a piece has *)

Lemma trail_length inner finish more : forall start c, length (trail start inner c more finish) = 1 + length more.
Proof. induction more; intros; simpl; auto. Qed.

Lemma edges_of_visit v width : 1 <= width -> length (next v) <= width ->
  length (edges_of v) <= width * costs_at (fst (here v)).
Proof.
  intros positive few. unfold edges_of, costs_at. rewrite app_length, map_length.
  rewrite <- (proj2 (numbered_parts (shortcuts _))) at 2.
  induction (numbered _) as [|k ks IH]; simpl in *; [lia|]. rewrite app_length. unfold shortcut_edges at 1.
  destruct named; rewrite ?trail_length; simpl; nia.
Qed.

Section Pieces.
  Variable width : nat.
  Hypothesis width_positive : 1 <= width.

  Definition count_edges (a : piece) (nx : list copy) : nat := total (fun v => length (edges_of v)) (visits a nx).

  (** If at most [width] copies follow the piece, at most so many begin it, and it has at most width * size edges. *)
  Definition at_most (size : nat) (a : piece) : Prop :=
    forall nx, length nx <= width -> length (entry a nx) <= width /\ count_edges a nx <= width * size.

  Lemma at_most_more size size' a : at_most size a -> size <= size' -> at_most size' a.
  Proof. intros H more nx [? ?]%H. nia. Qed.

  Lemma at_most_then m n a b : at_most m a -> at_most n b -> at_most (m + n) (a >> b).
  Proof. intros Ha Hb nx [[? ?]%Ha ?]%Hb. unfold count_edges in *. simpl. rewrite total_app. lia. Qed.

  Lemma at_most_nothing : at_most 0 nothing.
  Proof. split; [easy|apply Nat.le_0_l]. Qed.

  Lemma at_most_straight stops p ends : at_most (total costs_at stops) (straight stops p ends).
  Proof.
    induction stops as [|x rest IH]; [apply at_most_nothing|]. apply (at_most_then (costs_at x)); [|easy].
    intros nx few. split; [easy|]. unfold count_edges, total. cbn [visits single map list_sum fold_right].
    rewrite Nat.add_0_r. now apply (edges_of_visit (Visit (x, p) _ _)).
  Qed.

  Lemma at_most_side_by_side {A} (items : list A) f size : (forall a, at_most size (f a)) ->
    (forall nx, length (entry (side_by_side items f) nx) <= width) ->
    at_most (length items * size) (side_by_side items f).
  Proof.
    intros each narrow nx few. split; [easy|]. clear narrow. unfold count_edges. cbn [visits side_by_side].
    induction items as [|a rest IH]; [apply Nat.le_0_l|]. cbn [flat_map length]. rewrite total_app.
    destruct (each a nx few) as [_ B]. unfold count_edges in B. lia.
  Qed.

  (** A loop whose lanes each begin with at most [first] copies. *)
  Lemma at_most_loop rounds lay stops p size first :
    (forall r, In r rounds -> 1 <= length (snd r) /\ length (snd r) * first <= width) ->
    (forall l q, at_most size (lay l q)) -> (forall l q nx, length (entry (lay l q) nx) <= first) ->
    at_most (count_lanes rounds * (size + total costs_at stops)) (in_turn rounds (one_round lay stops p)).
  Proof.
    intros sizes each narrow. induction rounds as [|r rest IH]; [apply at_most_nothing|].
    destruct (sizes r (or_introl eq_refl)) as [filled few]. eapply at_most_more.
    - apply at_most_then; [apply at_most_then; [|apply at_most_straight]|apply IH; auto with datatypes].
      apply (at_most_side_by_side _ _ size); [auto|]. intros nx. simpl. rewrite length_of_parts.
      eapply Nat.le_trans; [apply total_le|apply few]. auto.
    - change (count_lanes (r :: rest)) with (length (snd r) + count_lanes rest). nia.
  Qed.
End Pieces.

Section Lanes.
  Variable F : formula.
  Hypothesis three_cnf : is_3cnf F.
  Let n := length (concat F).

  Lemma clause_sizes r : In r (clause_rounds F) -> 1 <= length (snd r) <= 3.
  Proof. intros (clause & H & ->)%round_of_clause. rewrite numbered_length. now apply three_cnf. Qed.

  Lemma some_literal : 1 <= n.
  Proof.
    destruct three_cnf as [filled sizes]. unfold n. destruct F as [|clause rest]; [easy|].
    specialize (sizes clause (or_introl eq_refl)). simpl. rewrite app_length. lia.
  Qed.

  Lemma power_positive base exponent : 1 <= base -> 1 <= base ^ exponent.
  Proof. induction exponent; simpl; nia. Qed.

  Lemma few_copies_begin w : no_empty_lane w -> forall p ends nx, length (entry (lay_out F w p ends) nx) <= 3 ^ depth w.
  Proof.
    induction w as [[|x ?]|[|x ?] inner IH ? ? ? ?]; intros H p ends nx; try easy; [|apply power_positive; lia].
    cbn [lay_out]. pose proof clause_sizes as sizes.
    destruct (clause_rounds F) as [|r rest] eqn:E; [now destruct (has_rounds _ (clause_rounds_proper F three_cnf))|].
    specialize (sizes r (or_introl eq_refl)). simpl. rewrite length_of_parts.
    eapply Nat.le_trans; [apply total_le; intros; apply IH, H|nia].
  Qed.

  Lemma lane_size width w : no_empty_lane w -> 3 ^ depth w <= width ->
    forall p ends, at_most width (2 * costs_in w * n ^ depth w) (lay_out F w p ends).
  Proof.
    induction w as [stops|before inner IH after_each between values after]; intros H wide p ends.
    - eapply (at_most_more _ wide); [now apply at_most_straight|]. unfold total. simpl. lia.
    - destruct H as [H has_value]. pose proof (power_positive 3 (depth inner)). simpl in wide.
      assert (positive : 1 <= width) by lia. eapply (at_most_more _ positive).
      + cbn [lay_out]. repeat apply (at_most_then _ positive); try now apply at_most_straight.
        * eapply (at_most_loop _ positive); [|intros; apply IH; [easy|lia]|intros; now apply few_copies_begin].
          intros r ?%clause_sizes. nia.
        * eapply (at_most_loop _ positive) with (first := 1); [|intros; now apply at_most_straight|now destruct values].
          intros r (x & <- & _)%in_map_iff. simpl. lia.
      + rewrite clause_lanes. fold n. pose proof (value_lanes F : _ <= 2 * n). pose proof some_literal.
        pose proof (power_positive n (depth inner) some_literal). cbn [costs_in depth Nat.add Nat.pow].
        change (list_sum (map costs_at ?stops)) with (total costs_at stops). rewrite !total_app.
        change (total costs_at []) with 0. assert (n <= n * n ^ depth inner) by nia.
        generalize dependent (n ^ depth inner). intros. nia.
  Qed.
End Lanes.

Theorem graph_size R F : no_empty_lane (way R) -> is_3cnf F ->
  let n := length (concat F) in
  let N := Nat.max 1 (depth (way R)) in
  length (edges (graph_of R F)) <= 2 * 3 ^ N * costs_in (way R) * n ^ N.
Proof.
  intros H three_cnf n N. pose proof (some_literal F three_cnf). simpl edges. rewrite length_of_parts.
  eapply Nat.le_trans.
  - apply (lane_size F three_cnf (3 ^ N) (way R) H); [apply Nat.pow_le_mono_r; lia|]. apply (power_positive F); lia.
  - assert (more : n ^ depth (way R) <= n ^ N) by (apply Nat.pow_le_mono_r; lia).
    apply (Nat.mul_le_mono_l _ _ (2 * 3 ^ N * costs_in (way R))) in more. eapply Nat.le_trans; [|exact more].
    fold n. lia.
Qed.
