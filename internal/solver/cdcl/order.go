package cdcl

// order is a heap of variables, with those from recent conflicts first.
type order struct {
	activity  []float64
	increment float64
	heap      []int32
	place     []int32 // in the heap, or -1
}

func newOrder(n int) order {
	o := order{activity: make([]float64, n), increment: 1, heap: make([]int32, n), place: make([]int32, n)}
	for i := range int32(n) { // later variables first: a plan is best built back from its goal
		v := int32(n) - 1 - i
		o.heap[i], o.place[v], o.activity[v] = v, i, 1e-9*float64(v)/float64(n)
	}
	return o
}

func (o *order) decay() { o.increment /= 0.95 }

func (o *order) bump(v int32) {
	o.activity[v] += o.increment
	if o.activity[v] > 1e100 {
		for i := range o.activity {
			o.activity[i] *= 1e-100
		}
		o.increment *= 1e-100
	}
	if o.place[v] >= 0 {
		o.rise(v, o.place[v])
	}
}

func (o *order) push(v int32) {
	if o.place[v] < 0 {
		o.heap = append(o.heap, v)
		o.rise(v, int32(len(o.heap)-1))
	}
}

func (o *order) put(v, i int32) { o.heap[i], o.place[v] = v, i }

func (o *order) rise(v, i int32) {
	for ; i > 0 && o.activity[v] > o.activity[o.heap[(i-1)/2]]; i = (i - 1) / 2 {
		o.put(o.heap[(i-1)/2], i)
	}
	o.put(v, i)
}

func (o *order) pop() (int32, bool) {
	n := int32(len(o.heap)) - 1
	if n < 0 {
		return 0, false
	}
	top, last, i := o.heap[0], o.heap[n], int32(0)
	for child := int32(1); child < n; i, child = child, 2*child+1 {
		if child+1 < n && o.activity[o.heap[child+1]] > o.activity[o.heap[child]] {
			child++
		}
		if o.activity[o.heap[child]] <= o.activity[last] {
			break
		}
		o.put(o.heap[child], i)
	}
	o.put(last, i)
	o.heap, o.place[top] = o.heap[:n], -1
	return top, true
}
