//! The kinds of finding about the project's settings and its measurements' conditions.

super::kind::finding_kinds! {}
