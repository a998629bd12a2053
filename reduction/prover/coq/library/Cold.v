(** Lower bounds for cold lanes: those of which nothing is known, so that no fence can be counted on.
    Also, she leaves a cold lane at its end, unless she takes a shortcut out of it. *)

From Coq Require Import List QArith Lqa Lia Bool.
From Pathfence Require Import Statement Layout Directions Grid Sweep Walk.
Import ListNotations.

Section Cold.
  Variable unit : positive.
  Notation value := (value unit).
  Notation down := (down unit).

  (** * The check *)

  Definition cold_rule (bs : list bound) (tb : table) (x : stop) : Z :=
    minimum (map (fun e => fst e + snd e)%Z (map (fun b => (toll b, any b)) bs ++ by_shortcuts down tb x)).

  Definition cold := sweep cold_rule down.

  Definition at_most (h b : bound) : bool := (toll h <=? toll b)%Z && (hers h <=? hers b)%Z && (any h <=? any b)%Z.

  (** The bounds at the lane's beginning, and whether the hints for its loops were confirmed. *)
  Fixpoint cold_lane (w : lane) (hints : list hint) (bs : list bound) (tb : table) : list bound * bool :=
    match w with
    | Plain stops => (ahead (cold stops bs tb), true)
    | Loops before inner after_each between values after =>
        let (g, h) := hd no_hint hints in
        let s_after := cold after bs tb in
        let s_value := cold values (h :: ahead s_after) (known s_after) in
        let s_between := cold between [h] (known s_after) in
        let s_each := cold after_each (g :: ahead s_between) no_table in
        let inside := cold_lane inner (tl hints) (ahead s_each) (extend (found s_value) (known s_between)) in
        (ahead (cold before [g] (known s_between)),
         forallb (at_most h) (ahead s_value) && forallb (at_most g) (fst inside) && snd inside)
    end.

  (** * Why it is right *)

  Variables (F : formula) (W : walk).
  Hypothesis three_cnf : is_3cnf F.

  Definition low (z : Z) (c : copy) : Prop := value z <= D W c.

  Definition fit (b : bound) (c : copy) : Prop :=
    value (toll b) <= step_cost (fst c) /\ low (any b) c /\ (steps_onto W c -> low (hers b) c).

  (** One of the bounds is right for all the copies that follow. *)
  Definition fits (bs : list bound) (nx : list copy) : Prop := exists b, In b bs /\ forall c, In c nx -> fit b c.

  Lemma fits_more bs bs' nx : incl bs bs' -> fits bs nx -> fits bs' nx.
  Proof. intros I (b & H & ?). exists b. auto. Qed.

  Lemma fits_single x p z : low z (x, p) -> fits [Bound (down (step_cost x)) z z] [(x, p)].
  Proof. intros H. eexists. split; [now left|]. intros c [<-|[]]. repeat split; auto. apply down_le. Qed.

  Lemma confirmed h bs nx c : forallb (at_most h) bs = true -> fits bs nx -> In c nx -> fit h c.
  Proof.
    rewrite forallb_forall. intros H (b & L%H & all) (T & A & S)%all. unfold at_most in L.
    rewrite !andb_true_iff, !Z.leb_le in L. destruct L as [[?%(value_le unit) ?%(value_le unit)] ?%(value_le unit)].
    unfold fit, low in *. repeat split; [| |intros ?%S]; lra.
  Qed.

  (** Each edge out of a visit is among those that the rules try. *)
  Lemma option_is_tried v b tb c rest : (forall n, In n (next v) -> fit b n) -> matches low (later v) tb ->
    option_at W v c rest ->
    exists e, In e ((toll b, any b) :: by_shortcuts down tb (fst (here v))) /\ value (fst e) <= c /\
      value (snd e) <= rest.
  Proof.
    intros B M [n (? & ? & _)%B|s m Hs N]; [eexists; split; [now left|easy]|].
    specialize (M (ends_at s)). rewrite N in M. destruct FMapPositive.PositiveMap.find as [z|] eqn:T; [|easy].
    eexists. split; [right; apply in_flat_map; exists s; rewrite T; split; [easy|now left]|].
    split; [apply down_le|]. simpl. rewrite value_add. pose proof (total_down unit (more_costs s)). unfold low in M.
    lra.
  Qed.

  Lemma cold_rule_sound v bs tb : obeys W v -> fits bs (next v) -> matches low (later v) tb ->
    low (cold_rule bs tb (fst (here v))) (here v).
  Proof.
    intros (c & rest & O & far & _) (b & Hb & B) M. destruct (option_is_tried v b tb c rest B M O) as (e & He & ? & ?).
    apply Qle_trans with (value (fst e + snd e)); [|rewrite value_add; lra].
    apply value_le, minimum_le, (in_map (fun e => fst e + snd e)%Z), in_or_app.
    destruct He as [<-|]; auto using (in_map (fun b => (toll b, any b))).
  Qed.

  Lemma cold_straight stops p ends nx bs tb :
    laid (obeys W) (straight stops p ends) nx -> fits bs nx -> matches low ends tb ->
    fits (ahead (cold stops bs tb)) (entry (straight stops p ends) nx) /\ covers low stops p (found (cold stops bs tb)).
  Proof.
    intros L B M. apply (sweep_sound low (obeys W) fits (fun _ => true)); auto; [|now apply forallb_forall].
    intros x nx' ends' bs' tb' O B' M' z _. pose proof (cold_rule_sound _ _ _ O B' M'). auto using fits_single.
  Qed.

  Lemma fits_round h lay stops p r nx :
    (forall k c, In k (snd r) ->
       In c (entry (lay (snd k) (lane_place r k p)) (entry (straight stops (Round (fst r) :: p) []) nx)) -> fit h c) ->
    fits [h] (entry (one_round lay stops p r) nx).
  Proof. intros H. exists h. split; [now left|]. intros c (k & ? & ?)%entry_round. eauto. Qed.

  Lemma fits_first h bs nx : fits [h] nx -> fits (h :: bs) nx.
  Proof. apply fits_more. now intros ? [<-|[]]; left. Qed.

  Lemma fits_exit h bs nx : fits bs nx -> fits (h :: bs) nx.
  Proof. apply fits_more. now right. Qed.

  Theorem cold_lane_sound w : forall hints p ends nx bs tb,
    laid (obeys W) (lay_out F w p ends) nx -> fits bs nx -> matches low ends tb ->
    snd (cold_lane w hints bs tb) = true -> fits (fst (cold_lane w hints bs tb)) (entry (lay_out F w p ends) nx).
  Proof.
    induction w as [|before inner IH after_each between values after]; intros hints p ends nx bs tb;
      [intros; now apply cold_straight|].
    intros (L0 & (L1 & (L2 & (L3 & L4)%laid_then)%laid_then)%laid_then)%laid_then B M.
    cbn [cold_lane]. destruct (hd no_hint hints) as [g h]. intros [[Hh Hg]%andb_prop inner_ok]%andb_prop.
    destruct (cold_straight _ _ _ _ _ _ L4 B M) as [B4 C4]. pose proof (known_matches _ _ _ _ _ _ _ _ C4 M) as far.
    eapply (loop_rule _ (fits (h :: _)) (fits [h]) (fun _ => True)) in L3 as [B3 value_lanes];
      [|now apply value_rounds_proper|apply fits_exit, B4|apply fits_first|].
    2: { intros r x _ Bx [lanes _]%laid_round. split; [|easy]. apply fits_round. intros k c Hk.
         apply (confirmed _ _ _ _ Hh), cold_straight; auto. }
    destruct (cold_straight _ _ _ _ _ _ L2 B3 far) as [B2 C2].
    pose proof (known_matches _ _ _ _ _ _ _ _ C2 far) as near.
    eapply (loop_rule _ (fits (g :: _)) (fits [g]) (fun _ => True)) in L1 as [B1 _];
      [now apply cold_straight|now apply clause_rounds_proper|apply fits_exit, B2|apply fits_first|].
    intros r x Hr Bx [lanes last]%laid_round. split; [|easy]. apply fits_round. intros k c Hk.
    apply (confirmed _ _ _ _ Hg), IH; auto; [now apply cold_straight; auto using matches_nothing|].
    destruct (falsifying_lane F r k Hr Hk) as [(y & By & [Ly _]%laid_round & _)%value_lanes Hb].
    now apply (cold_straight _ _ _ _ _ _ (Ly _ Hb) By far).
  Qed.

  (** No shortcut that she takes ends at one of these copies. *)
  Definition closed (ends : list copy) : Prop := Forall (fun m => ~ jumps_to W m) ends.

  (** Shortcuts that stay inside a lane may be taken, but they too lead toward its end. *)
  Theorem she_passes w p ends nx :
    laid (obeys W) (lay_out F w p ends) nx -> closed ends -> enters W (entry (lay_out F w p ends) nx) -> enters W nx.
  Proof.
    intros L C (c & Hc & S).
    destruct (backward_lane F (fun c => steps_onto W c -> enters W nx) (fun c => jumps_to W c -> enters W nx)
      w p ends) with (nx := nx) as [all _].
    - revert C. apply Forall_impl. easy.
    - intros v (_ & rest & _ & _ & goes)%L N E. rewrite Forall_forall in N, E.
      split; intros [[(m & ? & ?)|(n & ? & ? & _)]%goes _]; eauto.
    - apply Forall_forall. intros n ? ?. now exists n.
    - rewrite Forall_forall in all. eauto.
  Qed.
End Cold.
