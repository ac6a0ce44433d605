//! Linear differential operators in characteristic p.
