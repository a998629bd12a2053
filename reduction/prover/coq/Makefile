# `make` checks this folder's gadget afresh, and `make theorems` checks Theorems.v. Both need only Coq or Rocq.
# Each file rests on those before it.
COQC ?= $(if $(shell command -v coqc || true),coqc,rocq compile)
# Rocq 9 deprecates spellings, such as "From Coq", whose replacements Coq 8 does not know.
CHECK = $(COQC) -noglob -w -deprecated -Q . Pathfence
LIBRARY := Distances Fences Layout Directions Distinct Rules Edges Grid Sweep Walk Cold Hot High Checker
PROOFS := PaperLayout PaperSatisfiable PaperUnsatisfiable PaperGap Size MinMax Potential Lenient GainSum Staircase Guarantees
CLOSED := Closed under the global context

.PHONY: claim theorems proofs lemmas

# Coq accepts a proof that is left unfinished, and lists it as an assumption. So what it prints is checked too.
claim: lemmas
	@echo "Checking Gadget.v"
	@$(CHECK) Gadget.v
	@echo "Checking Claim.v"
	@said=$$($(CHECK) Claim.v) && printf '%s\n' "$$said" && case "$$said" in \
	  *"Axioms:"*) false ;; *"$(CLOSED)") ;; *) false ;; \
	esac || { echo "FAILED: the claim is not proved, or its proof assumes something" >&2; exit 1; }

theorems: proofs
	@echo "Checking Theorems.v and Instances.v"
	@said=$$($(CHECK) Theorems.v) && $(CHECK) Instances.v && printf '%s\n' "$$said" && \
	  [ "$$(printf '%s\n' "$$said" | grep -cx -e "$(CLOSED)")" = 6 ] || \
	  { echo "FAILED: one of the six theorems is not proved, or its proof assumes something" >&2; exit 1; }

proofs: lemmas
	@echo "Checking Definitions.v and the proofs in theorems/"
	@for name in Definitions $(addprefix theorems/,$(PROOFS)); do $(CHECK) $$name.v || exit 1; done

lemmas:
	@echo "Checking Statement.v, the library and Examples.v"
	@for name in Statement $(addprefix library/,$(LIBRARY)) Examples; do $(CHECK) $$name.v || exit 1; done
