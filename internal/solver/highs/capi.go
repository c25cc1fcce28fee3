package highs

import (
	"fmt"
	"runtime"
	"time"
	"unsafe"

	"github.com/ebitengine/purego"
)

// instance is a pointer to a C++ Highs object.
type instance uintptr

// Constants of highs_c_api.h.
const (
	callFailed = -1

	rowWise  = 2
	minimize = 1

	solutionFeasible = 2

	optionDouble = 2

	basic = 1

	modelOptimal               = 7
	modelInfeasible            = 8
	modelUnboundedOrInfeasible = 9
	modelUnbounded             = 10
	modelObjectiveBound        = 11
	modelObjectiveTarget       = 12
	modelTimeLimit             = 13
	modelIterationLimit        = 14
	modelUnknown               = 15
	modelSolutionLimit         = 16
	modelInterrupt             = 17

	onSimplexInterrupt  = 1
	onIPMInterrupt      = 2
	onImprovingSolution = 4
	onMIPInterrupt      = 6
)

// capi holds the functions of the C interface that are in use. A HighsInt is an int32.
type capi struct {
	major, minor, patch func() int32
	sizeofInt           func(instance) int32
	create              func() instance
	destroy             func(instance)

	optionType func(h instance, name string, kind *int32) int32
	setBool    func(h instance, name string, value int32) int32
	setInt     func(h instance, name string, value int32) int32
	setDouble  func(h instance, name string, value float64) int32
	setString  func(h instance, name, value string) int32

	passMIP func(h instance, cols, rows, nonzeros, format, sense int32, offset float64,
		cost, lower, upper, rowLower, rowUpper []float64,
		start, index []int32, value []float64, integrality []int32) int32
	readModel   func(h instance, path string) int32
	setSolution func(h instance, cols, rows, colDuals, rowDuals []float64) int32

	addCols         func(h instance, cols int32, cost, lower, upper []float64, nonzeros int32, start, index []int32, value []float64) int32
	addRows         func(h instance, rows int32, lower, upper []float64, nonzeros int32, start, index []int32, value []float64) int32
	deleteCols      func(h instance, count int32, set []int32) int32
	deleteRows      func(h instance, count int32, set []int32) int32
	changeRowBounds func(h instance, row int32, lower, upper float64) int32
	nonzeros        func(instance) int32
	clearSolver     func(instance) int32
	basis           func(h instance, cols, rows []int32) int32
	dualRay         func(h instance, exists *int32, ray []float64) int32

	setCallback   func(h instance, callback, userData uintptr) int32
	startCallback func(h instance, kind int32) int32
	callbackItem  func(out unsafe.Pointer, name string) unsafe.Pointer

	run         func(instance) int32
	modelStatus func(instance) int32
	intInfo     func(h instance, name string, value *int32) int32
	doubleInfo  func(h instance, name string, value *float64) int32
	solution    func(h instance, cols, colDuals, rows, rowDuals []float64) int32

	// trim is glibc's malloc_trim, or nil. Without it, what HiGHS has freed stays resident.
	trim func(keep uintptr) int32
}

// load opens the library at path, and refuses one that does not fit.
func load(path string) (*Library, error) {
	handle, err := openLibrary(path)
	if err != nil {
		return nil, err
	}
	lib := &Library{path: path}
	if err := lib.bind(handle); err != nil {
		closeLibrary(handle)
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return lib, nil
}

type symbol struct {
	name string
	into any
}

func (l *Library) bind(handle uintptr) error {
	c := &l.c
	err := register(handle, []symbol{
		{"Highs_versionMajor", &c.major},
		{"Highs_versionMinor", &c.minor},
		{"Highs_versionPatch", &c.patch},
	})
	if err != nil {
		return err
	}
	l.version = fmt.Sprintf("%d.%d.%d", c.major(), c.minor(), c.patch())
	if !supported(c.major(), c.minor()) {
		return fmt.Errorf("this is HiGHS %s, but 1.%d or a later 1.x is needed", l.version, oldestMinor)
	}
	err = register(handle, []symbol{
		{"Highs_getSizeofHighsInt", &c.sizeofInt},
		{"Highs_create", &c.create},
		{"Highs_destroy", &c.destroy},
		{"Highs_getOptionType", &c.optionType},
		{"Highs_setBoolOptionValue", &c.setBool},
		{"Highs_setIntOptionValue", &c.setInt},
		{"Highs_setDoubleOptionValue", &c.setDouble},
		{"Highs_setStringOptionValue", &c.setString},
		{"Highs_passMip", &c.passMIP},
		{"Highs_readModel", &c.readModel},
		{"Highs_setSolution", &c.setSolution},
		{"Highs_addCols", &c.addCols},
		{"Highs_addRows", &c.addRows},
		{"Highs_deleteColsBySet", &c.deleteCols},
		{"Highs_deleteRowsBySet", &c.deleteRows},
		{"Highs_changeRowBounds", &c.changeRowBounds},
		{"Highs_getNumNz", &c.nonzeros},
		{"Highs_clearSolver", &c.clearSolver},
		{"Highs_getBasis", &c.basis},
		{"Highs_getDualRay", &c.dualRay},
		{"Highs_setCallback", &c.setCallback},
		{"Highs_startCallback", &c.startCallback},
		{"Highs_getCallbackDataOutItem", &c.callbackItem},
		{"Highs_run", &c.run},
		{"Highs_getModelStatus", &c.modelStatus},
		{"Highs_getIntInfoValue", &c.intInfo},
		{"Highs_getDoubleInfoValue", &c.doubleInfo},
		{"Highs_getSolution", &c.solution},
	})
	if err != nil {
		return err
	}
	_ = register(handle, []symbol{{"malloc_trim", &c.trim}}) // other C libraries have none
	return c.withInstance(func(h instance) error {
		if size := c.sizeofInt(h); size != 4 {
			return fmt.Errorf("this HiGHS was built with %d-bit integers, but 32-bit ones are needed", 8*size)
		}
		return nil
	})
}

// oldestMinor excludes 1.14, which gives false answers of "infeasible" and
// "optimal", and the releases before it, on which this binding was never tried.
const oldestMinor = 15

func supported(major, minor int32) bool { return major == 1 && minor >= oldestMinor }

func register(handle uintptr, symbols []symbol) error {
	for _, s := range symbols {
		address, err := findSymbol(handle, s.name)
		if err != nil {
			return fmt.Errorf("not a usable HiGHS library: it lacks %s", s.name)
		}
		purego.RegisterFunc(s.into, address)
	}
	return nil
}

// withInstance runs f on a new instance. HiGHS keeps its scheduler in
// thread-local storage, so the instance spends its life on one thread.
func (c *capi) withInstance(f func(instance) error) error {
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	defer c.releaseMemory(time.Now())
	h := c.create()
	defer c.destroy(h)
	return f(h)
}

// releaseMemory gives freed memory back to the system, after an instance that lived long enough to have taken much.
func (c *capi) releaseMemory(created time.Time) {
	if c.trim != nil && time.Since(created) > 50*time.Millisecond {
		c.trim(0)
	}
}
