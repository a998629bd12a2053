(** What Theorems.v uses beyond Statement.v. This file too has only definitions. *)

From Coq Require Import List QArith.
From Pathfence Require Import Statement.
Import ListNotations.

(** The paper's gadget, its Figure 2. A stop has a name, the cost of each edge onto it, and its shortcuts. *)
Definition paper_route (beta epsilon : Q) : route :=
  let a := 1 - beta in let k := a ^ 3 - epsilon in
  Route (Loops [Stop 1 0 []]                                                    (* s *)
               (Plain [Stop 2 k [Shortcut 5 (a ^ 2) []]]) []                    (* v, for each literal *)
               [Stop 3 k []; Stop 4 (a ^ 2) [Shortcut 9 (2 - beta) []]]         (* u1, u2 *)
               [Stop 5 k [Shortcut 9 0 [2 - beta]]]                             (* w, for each value of a variable *)
               [Stop 6 k []; Stop 7 (a ^ 2) []; Stop 8 a []])                   (* u3, u4, u5 *)
        (Stop 9 1 []).                                                          (* t *)

Fixpoint no_empty_lane (w : lane) : Prop :=
  match w with Plain stops => stops <> [] | Loops _ inner _ _ values _ => no_empty_lane inner /\ values <> [] end.

(** How many loops over the clauses lie in one another. *)
Fixpoint depth (w : lane) : nat := match w with Plain _ => 0 | Loops _ inner _ _ _ _ => 1 + depth inner end.

(** How many costs are written in a lane: one for each stop, and one for each edge of each shortcut. *)
Definition costs_at (x : stop) : nat := 1 + list_sum (map (fun c => 1 + length (more_costs c))%nat (shortcuts x)).
Fixpoint costs_in (w : lane) : nat :=
  match w with
  | Plain stops => list_sum (map costs_at stops)
  | Loops before inner after_each between values after =>
      costs_in inner + list_sum (map costs_at (before ++ after_each ++ between ++ values ++ after))
  end.

(** A node is safe for rho if some path from it to the target has no edge that, without penalties, looks dearer than
    rho. The least rho for which the source is safe is the paper's rho, that of a minmax path. *)
Inductive safe {node} (G : @graph node) (beta rho : Q) : node -> Prop :=
| safe_target : safe G beta rho (target G)
| safe_edge e eta : In e (edges G) -> looks G beta (fun _ => 0) e eta -> eta <= rho -> safe G beta rho (to e) ->
    safe G beta rho (from e).
