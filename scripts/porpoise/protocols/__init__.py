"""The paper's recipes that several figures share."""
