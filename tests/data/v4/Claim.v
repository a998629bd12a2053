(** What this folder proves. The claim is written down before Gadget.v is loaded, and nothing is imported from that
    file, so it cannot change what a name or a number means here. *)

From Coq Require Import QArith.
Require Pathfence.Statement.

(** The route R has the gap, for this present bias and this ratio. [(1 # 5)] is one fifth. *)
Definition claim (R : Pathfence.Statement.route) : Prop := Pathfence.Statement.has_gap R (1 # 5) (3381 # 3125).

Require Pathfence.Gadget.

Theorem the_claim_holds : claim Pathfence.Gadget.gadget.
Proof. exact Pathfence.Gadget.gap. Qed.

Print claim.
Print Assumptions the_claim_holds.
