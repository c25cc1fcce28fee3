package compare

import (
	"cmp"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/ipplan/ipplan/internal/support/textfile"
)

// ReadSuite reads tasks from a file of tab-separated values, whose first line
// names the columns, "domain" and "problem" among them. Relative paths start at
// root, or if that is empty, at the file's folder. Lines that begin with # are comments.
func ReadSuite(path, root string) ([]Task, error) {
	text, err := textfile.Read(path)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	root = cmp.Or(root, filepath.Dir(path))
	var tasks []Task
	var columns []int // of the domain and the problem
	for i, line := range strings.Split(strings.TrimPrefix(string(text), "\ufeff"), "\n") {
		if strings.TrimSpace(line) == "" || line[0] == '#' {
			continue
		}
		cells := strings.Split(strings.TrimSuffix(line, "\r"), "\t")
		if columns == nil {
			columns = []int{slices.Index(cells, "domain"), slices.Index(cells, "problem")}
			if slices.Min(columns) < 0 {
				return nil, fmt.Errorf(`%s:%d: expected the column names "domain" and "problem", separated by tabs`, path, i+1)
			}
			continue
		}
		var files [2]string
		for j, column := range columns {
			if column >= len(cells) || cells[column] == "" {
				return nil, fmt.Errorf("%s:%d: expected a domain and a problem, separated by tabs", path, i+1)
			}
			files[j] = cells[column]
			if !filepath.IsAbs(files[j]) {
				files[j] = filepath.Join(root, files[j])
			}
			if !isFile(files[j]) {
				return nil, fmt.Errorf("%s:%d: there is no file %s; --root sets the folder at which paths start", path, i+1, files[j])
			}
		}
		tasks = append(tasks, Task{Domain: files[0], Problem: files[1]})
	}
	return named(tasks)
}
