//! The kinds of finding about near-field and far-field exports.

super::kind::finding_kinds! {}
