// Package highs solves integer programs with the HiGHS library.
//
// The library is loaded at run time through purego, so building needs neither
// cgo nor HiGHS. [Open] finds it, or installs it into the user's cache.
//
// Each solve has a HiGHS instance and an operating-system thread to itself.
// HiGHS cannot be interrupted everywhere, so the caller does not wait for it:
// the thread posts solutions and bounds to a mailbox, and the caller reads
// them until HiGHS finishes or the context ends. An abandoned solve stops at
// its next chance and frees itself.
//
// A linear program that is kept between solves runs on its user's goroutine
// instead. Without presolve, it can be paused or stopped after each iteration.
// Its user checks its answers.
//
// Other answers are not taken on trust. Every solution is checked against the model,
// and a verdict that contradicts a known solution is an error.
package highs
