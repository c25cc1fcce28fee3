package planner

import "github.com/ipplan/ipplan/internal/task/numeric"

// NumericWorkers lists those of [Workers] that take a task with numbers left after simplification.
func NumericWorkers() []Worker {
	var workers []Worker
	for _, row := range (&numericRun{options: &Options{}, task: &numeric.Task{}}).table() {
		workers = append(workers, Worker{Name: row.Name, Kind: Kind(row.Kind), Summary: row.Summary})
	}
	return workers
}
