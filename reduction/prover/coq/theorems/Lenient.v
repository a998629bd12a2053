(** The lenient path: if a potential exists, then penalties motivate her for every reward above top * rho / beta.

    The pass goes backward. She follows a cheapest path wherever she can bear all of it. Elsewhere, a safe node gets a
    fence that sends her along a safe edge. The potential shows that such an edge never looks dearer than [step]. *)

From Coq Require Import List QArith Qminmax Lqa Bool.
From Pathfence Require Import Statement Definitions Distances Fences Potential.

Section Lenient.
  Context {node : Type} (same : forall v w : node, {v = w} + {v <> w}) (G : @graph node).
  Hypothesis task_graph : is_task_graph G.
  Variables (beta : Q) (d : node -> Q).
  Hypothesis beta_range : 0 < beta <= 1.
  Hypothesis unfenced : forall v, d v = bellman same G (fun _ => 0) d v.
  Let backward := follows_well_founded same G task_graph.

  (** v is the target, or [edge_at] has an edge for it. *)
  Definition arrives (edge_at : node -> option (@edge node)) (v : node) : bool :=
    if same v (target G) then true else if edge_at v then true else false.

  (** * Cheapest edges and safe edges *)

  Definition cheapest (v : node) : option edge := find (fun e => Qeq_bool (d v) (cost e + d (to e))) (out same G v).

  Lemma cheapest_exists v : is_node G v -> v <> target G ->
    exists e, cheapest v = Some e /\ In e (out same G v) /\ d v == cost e + d (to e).
  Proof.
    intros H not_t. destruct (cheapest v) as [e|] eqn:E; [apply find_some in E as [? ?%Qeq_bool_iff]; eauto|].
    destruct (cheapest_edge same G task_graph _ d unfenced v H not_t) as (e & He & way & _).
    apply (find_none _ _ E), Qeq_bool_neq in He. destruct He. rewrite way. unfold price. lra.
  Qed.

  Definition are_safe_edges (rho : Q) (m : node -> option edge) : Prop :=
    forall v e, m v = Some e -> In e (out same G v) /\ cost e + beta * d (to e) <= rho /\ arrives m (to e) = true.

  Lemma safe_edges_exist rho : exists m, are_safe_edges rho m /\ forall v, safe G beta rho v -> arrives m v = true.
  Proof.
    pose (suits m e := Qle_bool (cost e + beta * d (to e)) rho && arrives m (to e)).
    destruct (define_backward same G None (fun m v => find (suits m) (out same G v)) backward) as [m is_m].
    { intros f g v. induction (out same G v) as [|e es IH]; [easy|]. intros H. simpl. unfold suits at 1 3, arrives.
      rewrite H, IH; auto with datatypes. }
    exists m. split; [intros v e; rewrite is_m; now intros [? [?%Qle_bool_iff ?]%andb_prop]%find_some|].
    induction 1 as [|e eta He L low _ IH]; unfold arrives; destruct same; try easy.
    rewrite is_m. destruct find eqn:E; [easy|]. rewrite <- (find_none _ _ E e) at 1 by now apply in_out.
    apply (look_looks same G task_graph beta _ d) in L; try easy. unfold look, price in L.
    apply andb_true_intro. split; [apply Qle_bool_iff; lra|easy].
  Qed.

  (** * The pass *)

  Section Pass.
    Variables (rho margin top step : Q) (V : Q -> Q) (m : node -> option (@edge node)).
    Hypothesis margin_positive : 0 < margin.
    Hypothesis has_potential : potential beta top step (rho + margin) V.
    Hypothesis safe_edges : are_safe_edges rho m.

    (** Given U and her next edge for the nodes after v, this gives both for v. U bounds the distance with fences. *)
    Definition decide (U : node -> Q) (next : node -> option edge) (v : node) : Q * option edge :=
      match (if same v (target G) then None else cheapest v) with
      | None => (0, None)
      | Some e =>
          let through := cost e + U (to e) in
          let look := cost e + beta * U (to e) in
          if arrives next (to e) && Qle_bool look top then (through, Some e)
          else match m v with
               | Some s => (through + Qmax 0 (cost s + beta * U (to s) + margin - look), Some s)
               | None => (through, None)
               end
      end.

    Lemma pass_exists : exists U next, forall v, (U v, next v) = decide U next v.
    Proof.
      destruct (define_backward same G (0, None) (fun f => decide (fun v => fst (f v)) (fun v => snd (f v))) backward)
        as [f is_f]; [|do 2 eexists; intros v; rewrite <- is_f; symmetry; apply surjective_pairing].
      intros f g v H. unfold decide, arrives. destruct (same v); [easy|]. destruct (cheapest v) as [e|] eqn:E; [|easy].
      rewrite (H e) by now apply find_some in E. destruct (m v) as [s|] eqn:S; [|easy].
      now rewrite (H s) by now apply safe_edges in S.
    Qed.

    Variables (U : node -> Q) (next : node -> option (@edge node)).
    Hypothesis pass : forall v, (U v, next v) = decide U next v.

    Lemma pass_at_target : U (target G) = 0.
    Proof. generalize (pass (target G)). unfold decide. destruct same; [congruence|easy]. Qed.

    Lemma next_is_edge v e : next v = Some e -> In e (out same G v).
    Proof.
      generalize (pass v). unfold decide. destruct same; [congruence|].
      destruct (cheapest v) eqn:E; [apply find_some in E as [? _]|congruence]. destruct (_ && _); [congruence|].
      destruct (m v) eqn:S; [apply safe_edges in S as [? _]|]; congruence.
    Qed.

    (** The three cases of the pass, at a node whose cheapest edge is e. *)
    Inductive choice (v : node) (e : edge) : Prop :=
    | she_follows : next v = Some e -> U v = cost e + U (to e) ->
        arrives next (to e) = true -> cost e + beta * U (to e) <= top -> choice v e
    | fenced s : next v = Some s -> m v = Some s ->
        U v = cost e + U (to e) + Qmax 0 (cost s + beta * U (to s) + margin - (cost e + beta * U (to e))) ->
        arrives next (to e) = false \/ top < cost e + beta * U (to e) -> choice v e
    | never_led : next v = None -> m v = None -> U v = cost e + U (to e) ->
        arrives next (to e) = false \/ top < cost e + beta * U (to e) -> choice v e.

    Lemma pass_at v : is_node G v -> v <> target G ->
      exists e, In e (out same G v) /\ d v == cost e + d (to e) /\ choice v e.
    Proof.
      intros H not_t. destruct (cheapest_exists v H not_t) as (e & E & ? & ?). exists e. split; [easy|split; [easy|]].
      generalize (pass v). unfold decide. destruct same; [easy|]. rewrite E.
      destruct (_ && _) eqn:B; [apply andb_prop in B as [? ?%Qle_bool_iff]; intros [= ? ?]; now apply she_follows|].
      assert (arrives next (to e) = false \/ top < cost e + beta * U (to e)).
      { apply andb_false_elim in B as [|B]; [auto|right]. apply Qnot_le_lt. now rewrite <- Qle_bool_iff, B. }
      destruct (m v) as [s|] eqn:S; intros [= ? ?]; [now apply (fenced v e s)|now apply never_led].
    Qed.

    Lemma safe_nodes_arrive v : is_node G v -> arrives m v = true -> arrives next v = true.
    Proof.
      intros H. unfold arrives. destruct same as [|not_t]; [easy|].
      now destruct (pass_at v H not_t) as (e & _ & _ & [-> |s -> | _ ->]).
    Qed.

    (** * Why no step looks dearer than [top] *)

    Let y (v : node) : Q := beta * U v.
    Let E (v : node) : Q := beta * (U v - d v).

    (** The cheapest path from a node with these values of y and E is a long stretch, which ends at [y_end]. *)
    Definition long_stretch (y_start E_start : Q) : Prop :=
      exists y_end, 0 <= y_end <= y_start /\ y_end + beta * (top - y_end) <= y_start /\ E_start + V y_end <= V 0.

    Definition invariant (v : node) : Prop :=
      0 <= y v /\ E v + V (y v) <= V 0 /\ (arrives next v = false -> long_stretch (y v) (E v)).

    Lemma the_stretch_is_long e : 0 <= cost e -> invariant (to e) ->
      arrives next (to e) = false \/ top < cost e + beta * U (to e) ->
      long_stretch (beta * cost e + y (to e)) (E (to e)).
    Proof.
      intros price (above & bounded & stretch) [(y_end & ?)%stretch|dear]; [exists y_end|exists (y (to e))];
        unfold y in *; nra.
    Qed.

    Lemma safe_step_is_cheap v s : m v = Some s -> invariant (to s) -> cost s + beta * U (to s) + margin <= step.
    Proof.
      intros (_ & low & _)%safe_edges (_ & bounded & _). destruct has_potential as [never _ _ fits].
      pose proof (never (y (to s))). unfold E in bounded. lra.
    Qed.

    Lemma successor v e : In e (out same G v) -> follows same G (to e) v /\ is_node G (to e) /\ 0 <= cost e.
    Proof.
      intros H. split; [now apply in_map|]. apply in_out in H as [H _].
      split; [now apply ends_are_nodes|now apply (no_negative_cost G)].
    Qed.

    Lemma potential_never_rises v : is_node G v -> invariant v.
    Proof.
      pose proof (falls_slowly _ _ _ _ _ has_potential) as falls.
      induction v as [v IH] using (well_founded_ind backward). intros H. unfold invariant, arrives.
      destruct same as [->|not_t].
      { unfold y, E. rewrite pass_at_target, (at_target _ _ _ _ unfenced). pose proof (falls 0 (beta * 0)).
        repeat split; [lra..|easy]. }
      destruct (pass_at v H not_t) as (e & (later & is_node & price)%successor & way & C).
      pose proof (IH _ later is_node) as I. pose proof I as (above & bounded & _).
      assert (0 <= beta * cost e) by nra. assert (beta * d v == beta * (cost e + d (to e))) by now rewrite way.
      destruct C as [-> is_U _ _|s -> S is_U (y_end & order & long & paid)%the_stretch_is_long
                    | -> _ is_U (y_end & ?)%the_stretch_is_long]; try assumption.
      - pose proof (falls (y (to e)) (y v)). unfold y, E in *. rewrite is_U in *. repeat split; [lra..|easy].
      - destruct (successor v s) as (later' & is_node' & _); [now apply safe_edges|].
        pose proof (safe_step_is_cheap v s S (IH _ later' is_node')) as cheap.
        set (height := Qmax 0 _) in is_U. set (start := beta * cost e + y (to e)) in *.
        assert (small : beta * height == 0 \/ 0 < beta * height <= beta * (step - start)).
        { assert (start <= cost e + beta * U (to e)) by (unfold start, y; nra).
          unfold height. destruct (Q.max_spec 0 (cost s + beta * U (to s) + margin - (cost e + beta * U (to e))))
            as [[? ->]|[? ->]]; [right|left]; nra. }
        pose proof (fence_is_paid_for _ _ _ _ _ y_end start _ has_potential beta_range order long small).
        pose proof (falls (start + beta * height) (y v)). unfold start, y, E in *. rewrite is_U in *.
        repeat split; [lra..|easy].
      - pose proof (falls (y (to e)) (y v)). unfold y, E in *. rewrite is_U in *. repeat split; [lra..|].
        exists y_end. lra.
    Qed.

    (** * PathAndFence along the lenient path *)

    Section Fenced.
      Variable D : node -> Q.
      Hypothesis solved : forall v, D v = bellman same G (fence same beta margin next D) D v.

      Lemma U_bounds_the_distance v : is_node G v -> D v <= U v.
      Proof.
        induction v as [v IH] using (well_founded_ind backward). intros H.
        destruct (same v (target G)) as [->|not_t]; [now rewrite pass_at_target, (at_target _ _ _ _ solved)|].
        destruct (pass_at v H not_t) as (e & He & _ & C). destruct (successor v e He) as (later & is_node & _).
        pose proof (IH _ later is_node). apply in_out in He as [He <-].
        pose proof (through_free_edge same G beta margin next task_graph D solved e He not_t) as free.
        destruct C as [W -> _ _|s W _ -> _|W _ -> _];
          [specialize (free (or_intror W)); lra| |specialize (free (or_introl W)); lra].
        destruct (successor _ s (next_is_edge _ _ W)) as (later' & is_node' & _). pose proof (IH _ later' is_node').
        set (lift := _ - _). pose proof (Q.le_max_l 0 lift). pose proof (Q.le_max_r 0 lift). unfold lift in *.
        destruct (through_fence same G beta margin next task_graph D solved e s He not_t W); nra.
      Qed.

      Lemma she_is_led v : is_node G v -> arrives next v = true -> led G beta next D top v.
      Proof.
        induction v as [v IH] using (well_founded_ind backward). intros H. unfold arrives.
        destruct same as [->|not_t]; [constructor|]. destruct (next v) as [s|] eqn:W; [intros _|easy].
        destruct (successor v s (next_is_edge _ _ W)) as (later & is_node & _).
        pose proof (U_bounds_the_distance _ is_node).
        enough (cost s + beta * U (to s) <= top /\ arrives next (to s) = true) as [? ?]
          by (apply (led_step _ _ _ _ _ _ _ W); [nra|auto]).
        destruct (pass_at v H not_t) as (e & _ & _ & [W' _ ? ?|s' W' S _ _|W' _ _ _]); rewrite W in W'; inversion W';
          subst; [easy|].
        pose proof (safe_step_is_cheap v _ S (potential_never_rises _ is_node)).
        pose proof (fits _ _ _ _ _ has_potential). split; [lra|]. now apply safe_nodes_arrive, (safe_edges v).
      Qed.
    End Fenced.
  End Pass.

  (** Costs are measured in a unit that is a little above rho, and the difference is the fences' margin. *)
  Lemma lenient_penalties top step V rho reward : potential beta top step 1 V ->
    0 <= rho -> safe G beta rho (source G) -> top * rho / beta < reward ->
    exists penalty, is_configuration penalty /\ motivating G beta penalty reward.
  Proof.
    intros P above is_safe enough. pose proof (never_negative _ _ _ _ _ P 0). pose proof (fits _ _ _ _ _ P).
    set (unit := beta * reward / top). assert (is_unit : unit * top == beta * reward) by (unfold unit; field; lra).
    assert (beta * (top * rho / beta) == top * rho) by (field; lra).
    assert (margin : 0 < unit - rho) by (assert (top * rho < unit * top) by nra; nra).
    apply (potential_scales _ _ _ _ (rho + (unit - rho))) in P; [|lra].
    destruct (safe_edges_exist rho) as (m & safe_edges & arrive).
    destruct (pass_exists rho (unit - rho) ((rho + (unit - rho)) * top) m safe_edges) as (U & next & pass).
    pose proof (next_is_edge _ _ _ _ safe_edges _ _ pass) as is_edge.
    destruct (fences_exist same G beta (unit - rho) next task_graph is_edge) as [D solved].
    eexists. split; [apply fence_is_configuration|].
    eapply more_reward; [lra| |apply (fences_motivate same G beta _ next task_graph margin is_edge D solved); [lra|]].
    2: eapply she_is_led; eauto; [now left|eapply safe_nodes_arrive; eauto; now left].
    apply Qle_shift_div_r; lra.
  Qed.
End Lenient.

Theorem potential_is_enough {node} (same : forall v w : node, {v = w} + {v <> w}) G beta top step V rho reward :
  is_task_graph G -> 0 < beta <= 1 -> potential beta top step 1 V ->
  0 <= rho -> safe G beta rho (source G) -> top * rho / beta < reward ->
  exists penalty : @edge node -> Q, is_configuration penalty /\ motivating G beta penalty reward.
Proof.
  intros task_graph range. destruct (bellman_solvable same G task_graph (fun _ => 0)) as [d unfenced].
  now apply (lenient_penalties same G task_graph beta d).
Qed.
