(** What is claimed. This file has only definitions, and it is all that a referee must read.

    Part 2 is the model of Albers and Kraft, "On the Value of Penalties in Time-Inconsistent Planning" (ICALP 2017):
    their Section 2, with the cost configurations of their Section 3. [Q] is the type of rational numbers,
    and "she" is the agent. *)

From Coq Require Import List QArith.
Import ListNotations.

(** * 1. Formulas *)

(** A literal is a variable with the value that makes the literal true: [(2, false)] is "not x2". *)
Definition literal : Type := nat * bool.
Definition formula := list (list literal).
Definition holds (values : nat -> bool) (l : literal) : bool := Bool.eqb (values (fst l)) (snd l).

Definition satisfiable (F : formula) : Prop :=
  exists values, forall clause, In clause F -> exists l, In l clause /\ holds values l = true.

Definition is_3cnf (F : formula) : Prop := F <> [] /\ forall clause, In clause F -> (1 <= length clause <= 3)%nat.

(** * 2. Task graphs and the agent *)

(** The edges are a set: if the list has one twice, that means nothing. *)
Record edge {node : Type} := Edge { from : node; to : node; cost : Q }.
Record graph {node : Type} := Graph { edges : list (@edge node); source : node; target : node }.

Arguments Edge {node}.
Arguments Graph {node}.

Section Agent.
  Context {node : Type} (G : @graph node).

  (** [path c v w x]: some path leads from v to w, and costs x if each edge e costs [c e]. *)
  Inductive path (c : edge -> Q) : node -> node -> Q -> Prop :=
  | no_edge v : path c v v 0
  | one_more e w x : In e (edges G) -> path c (to e) w x -> path c (from e) w (c e + x).

  Definition is_node (v : node) : Prop :=
    v = source G \/ v = target G \/ exists e, In e (edges G) /\ (v = from e \/ v = to e).

  Record is_task_graph : Prop := {
    acyclic : exists rank : node -> nat, forall e, In e (edges G) -> (rank (to e) < rank (from e))%nat;
    no_double_edge : forall e e', In e (edges G) -> In e' (edges G) -> from e = from e' -> to e = to e' -> e = e';
    no_negative_cost : forall e, In e (edges G) -> 0 <= cost e;
    all_on_a_path : forall v, is_node v -> exists x y, path cost (source G) v x /\ path cost v (target G) y }.

  (** A cost configuration adds a penalty to each edge. *)
  Definition is_configuration (penalty : @edge node -> Q) : Prop := forall e, 0 <= penalty e.

  Variables (beta : Q) (penalty : @edge node -> Q).
  Definition price (e : edge) : Q := cost e + penalty e.

  (** The paper's d(v): the cost of a cheapest path from v to the target. *)
  Definition distance (v : node) (d : Q) : Prop :=
    path price v (target G) d /\ forall x, path price v (target G) x -> d <= x.

  (** The paper's eta(e), the perceived cost: the edge's price, plus beta times the distance after it. *)
  Definition looks (e : edge) (eta : Q) : Prop := exists d, distance (to e) d /\ eta = price e + beta * d.

  (** No edge out of the same node looks cheaper than e, so e looks like the paper's zeta at that node. *)
  Definition looks_cheapest (e : edge) (zeta : Q) : Prop :=
    In e (edges G) /\ looks e zeta /\
    forall e' eta, In e' (edges G) -> from e' = from e -> looks e' eta -> zeta <= eta.

  (** The nodes that some way of breaking ties leads her to, if she never gives up. *)
  Inductive reaches : node -> Prop :=
  | starts : reaches (source G)
  | goes_on e zeta : reaches (from e) -> from e <> target G -> looks_cheapest e zeta -> reaches (to e).

  (** However ties are broken, at each node that she reaches but the target, zeta is at most beta times the reward. *)
  Definition motivating (reward : Q) : Prop :=
    forall v, reaches v -> v <> target G -> exists e zeta, from e = v /\ looks_cheapest e zeta /\ zeta <= beta * reward.
End Agent.

(** * 3. Routes *)

(** A route lists the stops that she is meant to pass. Each step onto a stop costs its [step_cost]. A shortcut is a
    path of its own to the later stop [ends_at], with one edge for each of its costs. *)
Record shortcut := Shortcut { ends_at : positive; first_cost : Q; more_costs : list Q }.
Record stop := Stop { name : positive; step_cost : Q; shortcuts : list shortcut }.

(** In [Loops] she passes [before]; then for each clause, the lane [per_literal] of one of its literals, and
    [after_each]; then [between]; then for each variable, the stops [per_value] of one of its values; then [after]. *)
Inductive lane :=
| Plain (stops : list stop)
| Loops (before : list stop) (per_literal : lane) (after_each between per_value after : list stop).

Record route := Route { way : lane; last_stop : stop }.

(** * 4. The graph of a route and a formula *)

(** A stop has a copy in each lane of each loop around it. A place says which, innermost first:
    [[Lane 2 l; Round 5]] is the lane of l, the second literal of clause 5. *)
Inductive mark := Round (number : nat) | Lane (position : nat) (l : literal).
Definition place := list mark.
Definition copy : Type := stop * place.
Definition copies (stops : list stop) (p : place) : list copy := map (fun x => (x, p)) stops.

(** A visit is a copy, with the copies that directly follow it, and those at which its shortcuts may end. *)
Record visit := Visit { here : copy; next : list copy; later : list copy }.

(** A piece of the graph. Given the copies that follow it, [entry] lists its first copies, and [visits] all of them. *)
Record piece := Piece { entry : list copy -> list copy; visits : list copy -> list visit }.

Definition nothing := Piece (fun nx => nx) (fun _ => []).
Definition single (c : copy) (ends : list copy) := Piece (fun _ => [c]) (fun nx => [Visit c nx ends]).
Definition followed_by (a b : piece) :=
  Piece (fun nx => entry a (entry b nx)) (fun nx => visits a (entry b nx) ++ visits b nx).
Infix ">>" := followed_by (at level 60, right associativity).

Definition in_turn {A} (items : list A) (f : A -> piece) := fold_right (fun a rest => f a >> rest) nothing items.
Definition side_by_side {A} (items : list A) (f : A -> piece) :=
  Piece (fun nx => flat_map (fun a => entry (f a) nx) items) (fun nx => flat_map (fun a => visits (f a) nx) items).

Fixpoint straight (stops : list stop) (p : place) (ends : list copy) : piece :=
  match stops with
  | [] => nothing
  | x :: rest => single (x, p) (copies rest p ++ ends) >> straight rest p ends
  end.

(** A loop has a round for each clause, or for each variable that occurs. A round has a number, and lanes. *)
Definition round : Type := nat * list (nat * literal).
Definition numbered {A} (items : list A) : list (nat * A) := combine (seq 1 (length items)) items.
Definition variables (F : formula) : list nat :=
  let used := map fst (concat F) in filter (fun x => existsb (Nat.eqb x) used) (seq 0 (S (list_max used))).
Definition clause_rounds (F : formula) : list round := numbered (map numbered F).
Definition value_rounds (F : formula) : list round :=
  map (fun x => (x, [(O, (x, true)); (O, (x, false))])) (variables F).

Definition one_round (lay : literal -> place -> piece) (after_each : list stop) (p : place) (r : round) : piece :=
  side_by_side (snd r) (fun k => lay (snd k) (Lane (fst k) (snd k) :: Round (fst r) :: p))
  >> straight after_each (Round (fst r) :: p) [].

(** From inside a literal's lane, a shortcut into [per_value] ends in the lane of the value that makes it false. *)
Definition falsifying (l : literal) (p : place) : place := Lane 0 (fst l, negb (snd l)) :: Round (fst l) :: p.

(** [ends] are the copies beyond this lane at which a shortcut may end. [far] adds [after], and [near] [between]. *)
Fixpoint lay_out (F : formula) (w : lane) (p : place) (ends : list copy) : piece :=
  match w with
  | Plain stops => straight stops p ends
  | Loops before per_literal after_each between per_value after =>
      let far := copies after p ++ ends in
      let near := copies between p ++ far in
      let literal_lane l q := lay_out F per_literal q (copies per_value (falsifying l p) ++ near) in
      straight before p near
      >> in_turn (clause_rounds F) (one_round literal_lane after_each p)
      >> straight between p far
      >> in_turn (value_rounds F) (one_round (fun _ q => straight per_value q far) [] p)
      >> straight after p ends
  end.

(** A node is a copy of a stop, or a side node inside one of that copy's shortcuts. *)
Inductive node := Copy (n : positive) (p : place) | Side (n : positive) (p : place) (number edges_left : nat).
Definition node_of (c : copy) : node := Copy (name (fst c)) (snd c).
Definition side (v : visit) : nat -> nat -> node := Side (name (fst (here v))) (snd (here v)).
Definition named (n : positive) (ends : list copy) : option copy := find (fun c => Pos.eqb (name (fst c)) n) ends.

Fixpoint trail (start : node) (inner : nat -> node) (c : Q) (more : list Q) (finish : node) : list edge :=
  match more with
  | [] => [Edge start finish c]
  | c' :: rest => Edge start (inner (length more)) c :: trail (inner (length more)) inner c' rest finish
  end.

Definition step (v : visit) (c : copy) : edge := Edge (node_of (here v)) (node_of c) (step_cost (fst c)).

(** A shortcut whose stop is not among the [later] copies has no edges. *)
Definition shortcut_edges (v : visit) (k : nat * shortcut) : list edge :=
  match named (ends_at (snd k)) (later v) with
  | Some c => trail (node_of (here v)) (side v (fst k)) (first_cost (snd k)) (more_costs (snd k)) (node_of c)
  | None => []
  end.
Definition edges_of (v : visit) : list edge :=
  map (step v) (next v) ++ flat_map (shortcut_edges v) (numbered (shortcuts (fst (here v)))).

(** She starts at the stop that has the name 1, and the reward waits at the last stop. *)
Definition all_visits (R : route) (F : formula) : list visit :=
  let t := [(last_stop R, [])] in visits (lay_out F (way R) [] t) t.
Definition graph_of (R : route) (F : formula) : graph :=
  Graph (flat_map edges_of (all_visits R F)) (Copy 1 []) (node_of (last_stop R, [])).

(** * 5. The claim *)

Definition has_gap (R : route) (beta ratio : Q) : Prop :=
  0 < beta <= 1 /\
  forall F, is_3cnf F ->
    let G := graph_of R F in
    is_task_graph G /\
    (satisfiable F -> exists penalty, is_configuration penalty /\ motivating G beta penalty (1 / beta)) /\
    (~ satisfiable F -> forall penalty reward, is_configuration penalty -> reward <= ratio / beta ->
                        ~ motivating G beta penalty reward).
