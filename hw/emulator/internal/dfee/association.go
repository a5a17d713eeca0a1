package dfee

import (
	"example.com/egse/hsl"
	"example.com/egse/lsl"
)

type element struct {
	at       lsl.Clocks
	word     hsl.Word
	detector lsl.Detector
	fake     bool // An edge of the veto gate.
	inGate   bool
	timedOut bool
}

// object is a primary object: a chain of tags, each within the window of the one before.
type object struct {
	closed   lsl.Clocks
	time     hsl.Time
	vetoed   bool
	count    int
	elements [hsl.MaxElements]element
}

// objectQueue holds the closed objects. The slot after its last is where the open one is built.
type objectQueue struct {
	slots          [128]object
	entered, taken uint
	boundaries     []uint // For each waiting frame boundary, the objects that entered before it.
	lone           []uint // The same, for those boundaries that no object carries. Each takes a place.
}

func (q *objectQueue) slot(n uint) *object { return &q.slots[n%uint(len(q.slots))] }
func (q *objectQueue) length() int         { return int(q.entered-q.taken) + len(q.lone) }
func (q *objectQueue) addBoundary()        { q.boundaries = append(q.boundaries, q.entered) }
func (q *objectQueue) clear()              { q.taken, q.boundaries, q.lone = q.entered, nil, nil }

// association is the state of the machine that builds objects.
type association struct {
	associating        bool
	window             lsl.Clocks
	vetoWhen           [2]bool // Outside and inside the gate.
	open               *object
	lastTag            lsl.Clocks
	boundariesInObject int
}

func newAssociation(b *build, c *lsl.Config) association {
	window := lsl.Clocks(c.AssoMultWinSize)
	if c.LowResMode {
		window *= 2
	}
	return association{window: window + b.windowOffset, vetoWhen: [2]bool{
		c.AcMode == lsl.AcInverted || c.AcMode == lsl.AcForced,
		c.AcMode == lsl.AcOn || c.AcMode == lsl.AcForced,
	}}
}

func (a *association) closesAt() lsl.Clocks { return a.lastTag + a.window + 1 }

func (a *asic) associate(s signal, inGate bool) {
	at, d := s.at(), s.detector()
	if a.open != nil && at >= a.closesAt() {
		a.closeObject()
	}
	o := a.open
	if o == nil {
		o = a.queue.slot(a.queue.entered)
		o.time, o.vetoed, o.count = hsl.Time((at-a.boundary+1)/hsl.TimeUnit), false, 0
		a.open = o
	}
	a.lastTag = at
	if inGate {
		o.vetoed = o.vetoed || a.vetoWhen[1]
	} else {
		o.vetoed = o.vetoed || a.vetoWhen[0]
	}
	if o.count >= a.maxElements {
		a.status |= lsl.NoteItemOvf
		a.tagLeftOut.pass(a)
		return
	}
	e := &o.elements[o.count]
	e.at, e.word, e.detector, e.fake, e.inGate, e.timedOut = at, 0, d, s.kind() == gateEdge, inGate, false
	o.count++
	if d == hsl.PSD && o.count >= 3 && o.elements[0].detector == hsl.PSD && o.elements[1].at == at {
		a.collect(at)
		a.stalled, a.associating, a.open = true, false, nil
		return
	}
	a.tagTaken.pass(a)
}

func (a *asic) closeObject() {
	a.open.closed, a.open = a.closesAt(), nil
	if a.queue.length() >= a.queueDepth {
		a.collect(a.closesAt()) // Collection is put off until its progress matters.
	}
	if a.queue.length() >= a.queueDepth || a.hasRoom != nil && !a.hasRoom(a, a.queue.slot(a.queue.entered)) {
		a.status |= lsl.NotePobjOvf
		if a.boundariesInObject > 0 && a.boundaryQueues {
			a.status |= lsl.Note8HzProgr
			a.boundariesInObject = 0
		}
	} else {
		a.queue.entered++
	}
	for ; a.boundariesInObject > 0; a.boundariesInObject-- {
		a.queue.addBoundary()
	}
}

// admitBoundary finds room in the queue for a frame boundary that no object carries, or loses it.
func (a *asic) admitBoundary() bool {
	if !a.boundaryQueues {
		return true
	}
	if a.queue.length() >= a.queueDepth || a.hasRoom != nil && !a.hasRoom(a, &object{closed: a.now}) {
		a.status |= lsl.NotePobjOvf | lsl.Note8HzProgr
		return false
	}
	a.queue.lone = append(a.queue.lone, a.queue.entered)
	return true
}
