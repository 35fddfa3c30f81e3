"""What the audit finds, and its verdicts on the paper, for its table, its page and the manual."""
