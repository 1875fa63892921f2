"""From any method's curve to the answer at the contract's conditions, and the verdict."""
