//! The kinds of finding about SAR tables and the SAR Char.

super::kind::finding_kinds! {}
