package pddl

// Position is a place in a file. Lines and columns count from 1.
type Position struct {
	File      string
	Line, Col int
}

// Diagnostic is an error or a warning about a place in a file.
type Diagnostic struct {
	Pos     Position
	Message string
}
