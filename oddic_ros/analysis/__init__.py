"""From a bag to an explanation: reading, suspects, the audit and what-ifs."""
