// Package floors says which package may import which. Its test holds the whole
// module to that, so data flows one way and no import runs upward.
package floors

import (
	"fmt"
	"slices"
	"strings"
)

// floors lists folders from the top down. A package may import its own folder
// and the floors below. Folders on one floor know nothing of each other.
var floors = [][]string{
	{"cmd"},
	{"overlay"},
	{"domains"},
	{"planner"},
	{"search", "optiplan", "internal/portfolio"},
	{"internal/task"},
	{"grounding"},
	{"pddl", "internal/solver"},
	{"internal/support"},
}

// forTests may import any floor, and only tests may import it.
const forTests = "internal/testing"

// Check returns an error unless one package may import another, outside its tests.
// Both are given by their paths within the module.
func Check(importer, imported string) error {
	if within(importer, forTests) {
		return nil
	}
	if within(imported, forTests) {
		return fmt.Errorf("%s imports %s, which is for tests", importer, imported)
	}
	own, ownFloor := locate(importer)
	other, otherFloor := locate(imported)
	switch {
	case own == "":
		return fmt.Errorf("%s is on no floor", importer)
	case other == "":
		return fmt.Errorf("%s is on no floor", imported)
	case otherFloor < ownFloor:
		return fmt.Errorf("%s imports %s, which is above it", importer, imported)
	case otherFloor == ownFloor && own != other:
		return fmt.Errorf("%s imports %s, which is beside it", importer, imported)
	}
	return nil
}

// locate returns the folder that holds a package, or "", and its floor from the top.
func locate(path string) (folder string, floor int) {
	for floor, folders := range floors {
		if i := slices.IndexFunc(folders, func(folder string) bool { return within(path, folder) }); i >= 0 {
			return folders[i], floor
		}
	}
	return "", 0
}

func within(path, folder string) bool { return strings.HasPrefix(path+"/", folder+"/") }
