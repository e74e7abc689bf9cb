"""Questions about long permutations, answered from their values and in linear memory."""
