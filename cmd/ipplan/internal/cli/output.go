package cli

import (
	"os"

	"github.com/ipplan/ipplan/internal/support/atomicfile"
)

// CheckOutput refuses, before any work is done, a flag's output file that
// cannot be written or that is one of the inputs under any name.
func CheckOutput(flag, path string, inputs ...string) error {
	if path == "-" {
		return Usagef("%s needs the name of a file, not -", flag)
	}
	if out, err := os.Stat(path); err == nil && out.Mode().IsRegular() {
		for _, input := range inputs {
			if in, err := os.Stat(input); err == nil && os.SameFile(in, out) {
				return Usagef("%s %s would overwrite the input %s", flag, path, input)
			}
		}
	}
	if err := atomicfile.Check(path); err != nil {
		return Usagef("%s: %w", flag, err)
	}
	return nil
}
