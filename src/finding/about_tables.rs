//! The kinds of finding about how a table or a codebook was read.

super::kind::finding_kinds! {}
