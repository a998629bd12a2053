(** An unsatisfiable formula stops her. A lane is hot if she passes it and, for a literal's lane, the values that she
    takes beside that lane's loop make the literal false. Fences make distances there higher than in a cold lane.

    The proof goes backward through a hot lane. Wherever a shortcut may end, the distance is already known to be so
    high that she would not take it. So she takes a value for each variable, and these falsify some clause. The lane
    that she takes for that clause is hot again. At last some step in a hot lane looks too dear. *)

From Coq Require Import List PeanoNat QArith Lqa Lia Bool.
From Pathfence Require Import Statement Layout Grid Sweep Walk Cold.
Import ListNotations.

(** Given a value for each variable, with some property, an unsatisfiable formula has a clause that they falsify. *)
Lemma falsified_clause F (taken : nat -> bool -> Prop) :
  ~ satisfiable F -> (forall x, In x (variables F) -> exists b, taken x b) ->
  exists r, In r (clause_rounds F) /\ forall k, In k (snd r) -> taken (fst (snd k)) (negb (snd (snd k))).
Proof.
  intros unsatisfiable some. assert (exists values, forall x, In x (variables F) -> taken x (values x)) as [values all].
  { induction (variables F) as [|x rest IH]; [now exists (fun _ => true)|].
    destruct IH as [values all], (some x) as [b ?]; auto with datatypes.
    exists (fun y => if Nat.eq_dec x y then b else values y). intros y [|]; destruct Nat.eq_dec; subst; now auto. }
  destruct (find (fun clause => negb (existsb (holds values) clause)) F) as [clause|] eqn:search.
  - apply find_some in search as [H all_false].
    destruct (proj1 (in_numbered _ _) (in_map numbered _ _ H)) as (r & lanes & Hr). exists r. split; [easy|].
    rewrite lanes. intros [j [x b]] Hl%in_combine_r. pose proof (all x (in_variables F clause _ H Hl)) as T. simpl.
    destruct (holds values (x, b)) eqn:E; [now rewrite (proj2 (existsb_exists _ _)) in all_false by eauto|].
    unfold holds in E. simpl in E. now destruct (values x), b.
  - destruct unsatisfiable. exists values. intros clause H.
    now apply existsb_exists, negb_false_iff, (find_none _ _ search).
Qed.

Section Hot.
  Variables (unit : positive) (beta ratio : Q) (shortcuts_into : positive -> list shortcut).
  Notation value := (value unit).
  Notation down := (down unit).
  Notation cold := (cold unit).

  (** * The check *)

  (** No edge looks cheaper than her step, and a way through it costs what it looks like plus (1 - beta) of the rest. *)
  Definition hot_rule (bs : list bound) (tb : table) (x : stop) : Z :=
    let others := by_shortcuts down tb x in
    minimum (flat_map (fun b => map (fun e => Z.max (fst e + snd e) (toll b + mix_down beta (hers b) (snd e)))
                                    ((toll b, any b) :: others)) bs).

  Definition hot := sweep hot_rule down.

  Fixpoint unbearable (costs : list Q) (d : Q) : bool :=
    match costs with
    | [] => false
    | c :: more => below ratio (c + beta * (sum more + d)) || unbearable more d
    end.

  (** Every shortcut to one of these stops is too dear. *)
  Definition barred (s : state) : bool :=
    forallb (fun f => forallb (fun c => unbearable (first_cost c :: more_costs c) (value (snd f)))
                              (shortcuts_into (name (fst f)))) (found s).

  (** The step onto one of these stops is too dear. *)
  Definition stuck (s : state) : bool :=
    existsb (fun f => below ratio (step_cost (fst f) + beta * value (snd f))) (found s).

  (** Whether she cannot pass a hot lane. [hints] has a list for this lane, and one for each hot lane within it. *)
  Fixpoint stops_her (w : lane) (hints : list (list hint)) (bs : list bound) (tb : table) : bool :=
    match w with
    | Plain stops => let s := hot stops bs tb in barred s && stuck s
    | Loops before inner after_each between values after =>
        let (g, h) := hd no_hint (hd [] hints) in
        let s_after := hot after bs tb in
        let s_hot := hot values (h :: ahead s_after) (known s_after) in
        let s_cold := cold values (h :: ahead s_after) (known s_after) in
        let s_between := hot between [h] (known s_after) in
        let s_each := hot after_each (g :: ahead s_between) no_table in
        let inside := cold_lane unit inner (tl (hd [] hints)) (ahead s_each) (extend (found s_cold) (known s_between))
          in
        let s_before := hot before [g] (known s_between) in
        barred s_after && barred s_hot && barred s_between && barred s_each && barred s_before &&
        forallb (at_most (Bound (toll h) (any h) (any h))) (ahead s_cold) &&
        forallb (fun b => hers h <=? hers b)%Z (ahead s_hot) && forallb (at_most g) (fst inside) && snd inside &&
        (stuck s_after || stuck s_hot || stuck s_between || stuck s_each || stuck s_before ||
         stops_her inner (tl hints) (ahead s_each) (extend (found s_hot) (known s_between)))
    end.

  (** * Why it is right *)

  Variables (F : formula) (d : copy -> Q) (reached : copy -> Prop).
  Hypothesis three_cnf : is_3cnf F.
  Hypothesis unsatisfiable : ~ satisfiable F.
  Hypothesis beta_range : 0 < beta <= 1.
  Let W := Walk beta ratio d reached shortcuts_into.
  Notation low := (low unit W).
  Notation fits := (fits unit W).
  Notation enters := (enters W).
  Notation closed := (closed W).

  Lemma unbearable_sound costs x y : x <= y -> unbearable costs x = true -> ~ bearable W costs y.
  Proof.
    intros L. induction costs as [|c more IH]; [easy|].
    intros [H%below_sound|H]%orb_prop [B B']; [simpl in B; nra|now apply IH].
  Qed.

  Lemma hot_rule_sound v bs tb : obeys W v -> reached (here v) -> closed (later v) ->
    (enters (next v) -> fits bs (next v) /\ matches low (later v) tb) ->
    enters (next v) /\ low (hot_rule bs tb (fst (here v))) (here v).
  Proof.
    intros (c & rest & O & far & goes) [(m & Hm & J)|(n & Hn & S & fenced)]%goes C onward.
    { unfold Cold.closed in C. rewrite Forall_forall in C. now destruct (C m). }
    assert (E : enters (next v)) by now exists n. split; [easy|]. destruct (onward E) as [(b & Hb & B) M].
    destruct (option_is_tried unit W v b tb c rest B M O) as (e & He & ? & ?), (B n Hn) as (T & _ & A).
    apply Qle_trans with (value (Z.max (fst e + snd e) (toll b + mix_down beta (hers b) (snd e)))).
    - apply value_le, minimum_le, in_flat_map. exists b. rewrite in_map_iff. eauto.
    - specialize (A S). pose proof (mix_down_le unit beta (hers b) (snd e)). unfold Cold.low in A. simpl in *.
      apply Z.max_case; rewrite value_add; nra.
  Qed.

  (** What is known where a piece of a hot lane begins: she takes no shortcut to anything from here on, and if she gets
      here, the bounds hold. *)
  Definition ready (nx ends : list copy) (bs : list bound) (tb : table) : Prop :=
    closed ends /\ (enters nx -> fits bs nx /\ matches low ends tb).

  Lemma hot_straight stops p ends nx bs tb : let s := hot stops bs tb in let a := straight stops p ends in
    laid (obeys W) a nx -> ready nx ends bs tb -> barred s = true ->
    ready (entry a nx) (copies stops p ++ ends) (ahead s) (known s) /\
    (enters (entry a nx) -> enters nx /\ covers low stops p (found s) /\ stuck s = false).
  Proof.
    induction stops as [|x rest IH]; [intros s a _ ? _; split; [easy|]; repeat split; now try intros ? ?|].
    intros s a [first%laid_single L]%laid_then R [too_dear others]%andb_prop.
    destruct (IH L R others) as [[C onward] passes].
    pose proof (fun H => hot_rule_sound _ _ _ first H C onward) as is_hot. cbn [here next fst] in is_hot.
    split; [split|].
    - constructor; [|easy]. intros [[_ far]%is_hot (c & Hc & B)]. rewrite forallb_forall in too_dear.
      exact (unbearable_sound _ _ _ far (too_dear c Hc) B).
    - intros (? & [<-|[]] & [[_ M]%onward far]%is_hot & _). split; [now apply fits_single|now apply matches_add].
    - intros (? & [<-|[]] & [(E & covered & free)%passes far]%is_hot & cheap).
      split; [easy|split; [now apply covers_cons|]]. apply orb_false_intro; [|easy].
      apply not_true_is_false. intros H%below_sound%Qlt_not_le. apply H. eapply Qle_trans; [|exact cheap].
      now apply Qplus_le_r, Qmult_le_l.
  Qed.

  Lemma enters_round lay stops p r nx : enters (entry (one_round lay stops p r) nx) ->
    exists k, In k (snd r) /\ enters (entry (lay (snd k) (lane_place r k p)) (entry (straight stops (Round (fst r) ::
      p) []) nx)).
  Proof. intros (c & (k & ? & ?)%entry_round & ?). exists k. split; [|exists c]; easy. Qed.

  (** She takes no shortcut into the loop over variables. If she enters it, she passes a whole lane of each round. *)
  Lemma hot_values values p ends nx bs tb h :
    let a := in_turn (value_rounds F) (one_round (fun _ q => straight values q ends) [] p) in
    let s_hot := hot values (h :: bs) tb in let s_cold := cold values (h :: bs) tb in
    laid (obeys W) a nx -> ready nx ends bs tb -> barred s_hot = true ->
    forallb (at_most (Bound (toll h) (any h) (any h))) (ahead s_cold) = true ->
    forallb (fun b => hers h <=? hers b)%Z (ahead s_hot) = true ->
    ready (entry a nx) ends [h] tb /\ (enters (entry a nx) -> enters nx) /\
    forall r, In r (value_rounds F) ->
      (forall k, In k (snd r) -> closed (copies values (lane_place r k p)) /\
                                 (enters (entry a nx) -> covers low values (lane_place r k p) (found s_cold))) /\
      (enters (entry a nx) ->
       stuck s_hot = false /\ exists k, In k (snd r) /\ covers low values (lane_place r k p) (found s_hot)).
  Proof.
    intros a s_hot s_cold L [C onward] bars cold_ok hot_ok.
    pose (Known bs' x := enters x -> enters nx /\ fits bs' x).
    assert (is_ready : forall bs' x, Known bs' x -> ready x ends bs' tb) by (split; [easy|];
      now intros [[]%onward ?]%H).
    pose proof (fun q x Lq K => hot_straight values q ends x _ _ Lq (is_ready (h :: bs) x K) bars) as lane_hot.
    assert (lane_cold : forall q x, laid (obeys W) (straight values q ends) x -> Known (h :: bs) x -> enters x ->
              fits (ahead s_cold) (entry (straight values q ends) x) /\ covers low values q (found s_cold)).
    { intros q x Lq [_ K]%is_ready []%K. now apply cold_straight. }
    apply (loop_rule _ (Known (h :: bs)) (Known [h]) enters) in L as [first rounds].
    - split; [now apply is_ready|split; [now intros []%first|]]. intros r (x & K & [lanes _]%laid_round & gets)%rounds.
      assert (taken : enters (entry a nx) -> enters x /\ stuck s_hot = false /\
                        exists k, In k (snd r) /\ covers low values (lane_place r k p) (found s_hot)).
      { intros (k & Hk & (? & ? & ?)%(lane_hot _ _ (lanes k Hk) K))%gets%enters_round. eauto. }
      split; [|now intros []%taken]. intros k Lk%lanes. split.
      + now destruct (lane_hot _ _ Lk K) as [[[]%Forall_app _] _].
      + intros [E _]%taken. now apply (lane_cold _ _ Lk K).
    - now apply value_rounds_proper.
    - intros E. split; [easy|]. now apply fits_exit, onward.
    - intros x K []%K. auto using fits_first.
    - intros r x _ K [lanes _]%laid_round.
      assert (passes : enters (entry (one_round (fun _ q => straight values q ends) [] p r) x) -> enters x).
      { now intros (k & Hk & []%(lane_hot _ _ (lanes k Hk) K))%enters_round. }
      split; [|easy]. intros E%passes. split; [now apply K|]. apply fits_round. intros k c Lk%lanes Hc.
      destruct (confirmed unit W _ _ _ c cold_ok (proj1 (lane_cold _ _ Lk K E)) Hc) as (T & A & _).
      repeat split; auto. intros S. destruct (lane_hot _ _ Lk K) as [[_ [(b & Hb & B) _]] _]; [now exists c|].
      rewrite forallb_forall in hot_ok. apply Qle_trans with (value (hers b)); [|now apply B].
      now apply value_le, Z.leb_le, hot_ok.
  Qed.

  Theorem stops_her_sound w : forall hints p ends nx bs tb,
    laid (obeys W) (lay_out F w p ends) nx -> ready nx ends bs tb -> stops_her w hints bs tb = true ->
    ~ enters (entry (lay_out F w p ends) nx).
  Proof.
    induction w as [|before inner IH after_each between values after]; intros hints p ends nx bs tb.
    { intros L R [bars too_dear]%andb_prop (_ & _ & free)%(hot_straight _ _ _ _ _ _ L R bars). congruence. }
    intros (L0 & (L1 & (L2 & (L3 & L4)%laid_then)%laid_then)%laid_then)%laid_then R.
    cbn [stops_her]. destruct (hd no_hint (hd [] hints)) as [g h]. rewrite !andb_true_iff.
    intros (((((((((bars4 & bars3) & bars2) & bars1) & bars0) & cold_ok) & hot_ok) & g_ok) & inner_ok) & verdict) E.

    (* Backward through [after], the loop over variables, and [between]. *)
    destruct (hot_straight _ _ _ _ _ _ L4 R bars4) as [R4 passes4].
    destruct (hot_values _ _ _ _ _ _ _ L3 R4 bars3 cold_ok hot_ok) as (R3 & passes3 & value_lanes).
    destruct (hot_straight _ _ _ _ _ _ L2 R3 bars2) as [[C2 onward2] passes2].
    match type of L1 with laid _ _ ?x => set (exit := x) in * end.
    set (s_between := hot between [h] (known (hot after bs tb))) in *.
    pose (Known bs' x := enters x -> enters exit /\ fits bs' x).

    (* No shortcut leads out of a literal's lane, so whoever enters a round of the loop over clauses leaves it. *)
    assert (shut : forall r k, In r (clause_rounds F) -> In k (snd r) ->
                     closed (copies values (falsifying (snd k) p) ++ copies between p ++ copies after p ++ ends)).
    { intros r k Hr Hk. destruct (falsifying_lane F r k Hr Hk) as [Hx Hb]. apply Forall_app. split; [|easy].
      now apply (proj1 (value_lanes _ Hx) _ Hb). }
    assert (each : forall q x, laid (obeys W) (straight after_each q []) x -> Known (g :: ahead s_between) x ->
      enters (entry (straight after_each q []) x) ->
      enters x /\ fits (ahead (hot after_each (g :: ahead s_between) no_table)) (entry (straight after_each q []) x) /\
      stuck (hot after_each (g :: ahead s_between) no_table) = false).
    { intros q x Lq K Eq. destruct (hot_straight _ _ _ _ (g :: ahead s_between) no_table Lq) as [[_ B] P]; [|easy|].
      - split; [constructor|]. intros []%K. auto using matches_nothing.
      - now destruct (B Eq), (P Eq). }
    apply (loop_rule _ (Known (g :: ahead s_between)) (Known [g]) enters) in L1 as [first rounds];
      [|now apply clause_rounds_proper|split; [easy|now apply fits_exit, onward2]|intros x K []%K;
        auto using fits_first|].
    2: { intros r x Hr K [lanes last]%laid_round.
         match goal with |- Known _ ?y /\ _ => enough (enters y -> enters x /\ fits [g] y) as H end.
         { split; intros [Ex ?]%H; [now destruct (K Ex)|easy]. }
         intros (k & Hk & (Ex & B & _)%(she_passes F W _ _ _ _ (lanes k Hk) (shut r k Hr Hk))%(each _ _ last
           K))%enters_round.
         split; [easy|]. apply K in Ex as [Ex _]. apply fits_round. intros k' c Hk'.
         apply (confirmed unit W _ _ _ _ g_ok), cold_lane_sound; auto.
         destruct (falsifying_lane F r k' Hr Hk') as [Hx Hb].
         apply (proj1 (value_lanes _ Hx) _ Hb); [now apply passes2|now apply onward2]. }

    (* So from [before] she goes through all of it, and takes values that falsify some clause. *)
    destruct (hot_straight _ _ _ _ [g] (known s_between) L0) as [_ (E1 & _ & free0)]; [|easy|exact E|].
    { split; [easy|]. intros [[]%onward2 ?]%first. easy. }
    destruct (first E1) as [E2 _], (passes2 E2) as (E3 & _ & free2), (passes4 (passes3 E3)) as (_ & _ & free4).
    set (s_hot := hot values (h :: ahead (hot after bs tb)) (known (hot after bs tb))) in *.
    destruct (falsified_clause F (fun x b => stuck s_hot = false /\
      covers low values (Lane 0 (x, b) :: Round x :: p) (found s_hot)))
      as (r & Hr & all_false); [easy| |].
    { intros x Hx. destruct (proj2 (value_lanes _ (in_map value_round _ _ Hx)) E3) as (? & k & [<-|[<-|[]]] & ?);
      eauto. }

    (* Her lane for that clause is hot. *)
    destruct (rounds r Hr) as (x & K & [lanes last]%laid_round & (k & Hk & Ek)%(fun f => f E1)%enters_round).
    destruct (all_false k Hk) as [free3 covered].
    destruct (each _ _ last K (she_passes F W _ _ _ _ (lanes k Hk) (shut r k Hr Hk) Ek)) as (_ & B & free1).
    fold s_between in free2. rewrite free0, free1, free2, free3, free4 in verdict.
    revert Ek. apply IH with (1 := lanes k Hk) (3 := verdict). split; [now apply (shut r)|].
    split; [easy|]. now apply covered, onward2.
  Qed.
End Hot.
