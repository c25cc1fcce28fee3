package wheel

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// runPip is "python -m pip" without the working folder on the module path, where
// a pip.py or a json.py would stand in for the real one. PYTHONSAFEPATH does that
// only from Python 3.11, and -I would also hide a pip in the user's site-packages.
// Nor can pip run elsewhere, since its settings may hold relative paths.
const runPip = "import sys; sys.path[:] = filter(None, sys.path); " +
	"import runpy; runpy.run_module('pip', run_name='__main__', alter_sys=True)"

// guardedEnv returns the variables that close the other ways by which Python
// imports from the working folder.
func guardedEnv() []string {
	entries := slices.DeleteFunc(filepath.SplitList(os.Getenv("PYTHONPATH")), dependsOnWorkingFolder)
	return []string{
		"PYTHONPATH=" + strings.Join(entries, string(filepath.ListSeparator)),
		"PYTHONSAFEPATH=1", // Python 3.13 imports a module before it runs the first statement
	}
}

// dependsOnWorkingFolder reports whether an entry of PYTHONPATH is empty, relative, or that folder itself.
func dependsOnWorkingFolder(entry string) bool {
	if !filepath.IsAbs(entry) {
		return true
	}
	here, hereErr := os.Stat(".")
	there, thereErr := os.Stat(entry)
	return hereErr == nil && thereErr == nil && os.SameFile(here, there)
}
