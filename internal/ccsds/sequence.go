package ccsds

// Order is how a packet stands to the one before it of the same APID.
type Order uint8

// The orders. A count that jumps by half its range or more is taken to go backwards.
const (
	InOrder Order = iota // Also the first of its APID.
	AfterGap
	Backwards
	Repeated
)

// remembered is how many counts back a repeated packet is known as one.
const remembered = 1024

// Sequence follows the count of one APID. The zero value is ready.
type Sequence struct {
	started bool
	next    uint16
	recent  [remembered]fingerprint
}

type fingerprint struct {
	used          bool
	count, digest uint16
}

// Follow takes a packet's count and a digest of its bytes, and gives its order and the count that was due.
// A repeated packet leaves the sequence as it was.
func (s *Sequence) Follow(count, digest uint16) (order Order, due uint16) {
	due = s.next
	this, slot := fingerprint{true, count, digest}, &s.recent[count%remembered]
	switch ahead := Missing(due, count); {
	case !s.started:
		due = count
	case ahead == 0:
	case ahead < countModulus/2:
		order = AfterGap
	case *slot == this:
		return Repeated, due
	default:
		order = Backwards
	}
	s.started, s.next, *slot = true, (count+1)%countModulus, this
	return order, due
}

// Missing is how many packets lie between the count that was due and the one that came.
func Missing(due, count uint16) int { return int((count - due) % countModulus) }
