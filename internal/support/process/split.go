package process

import (
	"errors"
	"fmt"
	"unicode"
)

// Split cuts a command line at spaces, except within single or double quotes.
// A backslash is an ordinary character, as paths on Windows need.
func Split(line string) ([]string, error) {
	var args []string
	var quote rune
	within := false // an argument
	for _, r := range line {
		if quote == 0 && unicode.IsSpace(r) {
			within = false
			continue
		}
		if !within {
			args, within = append(args, ""), true
		}
		switch {
		case quote != 0 && r == quote:
			quote = 0
		case quote == 0 && (r == '"' || r == '\''):
			quote = r
		default:
			args[len(args)-1] += string(r)
		}
	}
	switch {
	case quote != 0:
		return nil, fmt.Errorf("a %c quote is not closed", quote)
	case len(args) == 0:
		return nil, errors.New("the command is empty")
	}
	return args, nil
}
