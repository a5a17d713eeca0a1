package suites

import (
	"math"

	"example.com/egse/lsl"
	. "example.com/egse/procedures"
	"example.com/egse/stimulus"
)

// soakAudit reconciles the seconds as they come.
type soakAudit struct {
	miscounted, unreconciled, unflagged Tally

	lastNumber          uint16 // The last NSecFromStart.
	wrapsDue, wrapsSeen int
}

// reconcile holds a second's housekeeping against its account, and then empties the account for a later second.
func (a *soakAudit) reconcile(index int, s lsl.Second, tags *account) {
	a.checkNumber(s.NSecFromStart)
	a.checkCounters(index, s, &tags.sent)
	lost := a.checkStored(index, tags)
	if hasBurst(index) {
		a.checkBurst(index, s, lost)
	}
	*tags = account{}
}

func (a *soakAudit) checkNumber(number uint16) {
	if a.lastNumber == math.MaxUint16 {
		a.wrapsDue++
		if number == 0 {
			a.wrapsSeen++
		}
	}
	a.lastNumber = number
}

func (a *soakAudit) checkCounters(index int, s lsl.Second, sent *ledger) {
	for d := range detectors {
		tags, saturating := sent[stimulus.Afee(d)].tags, sent[stimulus.Sat(d)].tags
		if int(s.CntAfeeTT[d]) != tags || int(s.CntAfeeTTSat[d]) != saturating {
			a.miscounted.Unless(false, "second %d, channel %d: sent %d tags and %d saturating tags, counted %d and %d",
				index+1, d, tags, saturating, s.CntAfeeTT[d], s.CntAfeeTTSat[d])
		}
	}
	psdTags := sent[stimulus.PSD].tags
	a.miscounted.Unless(int(s.CntPsdTT) == psdTags, "second %d: sent %d PSD tags, counted %d",
		index+1, psdTags, s.CntPsdTT)
}

// checkStored wants every tag stored once, except that a burst may lose some. It returns how many were lost.
func (a *soakAudit) checkStored(index int, tags *account) (lost int) {
	for d := range detectors {
		sent, stored := tags.sent[stimulus.Afee(d)], tags.stored[stimulus.Afee(d)]
		lost += sent.tags - stored.tags
		excused := hasBurst(index) && stored.tags <= sent.tags
		if stored != sent && !excused {
			a.unreconciled.Unless(false,
				"second %d, channel %d: sent %d tags whose energies sum to %d, stored %d that sum to %d",
				index+1, d, sent.tags, sent.words, stored.tags, stored.words)
		}
	}
	return lost
}

func (a *soakAudit) checkBurst(index int, s lsl.Second, lost int) {
	const overflow = lsl.NotePobjOvf | lsl.NoteDialPrtl
	flagged := s.Status&overflow == overflow
	lostPart := lost > 0 && lost < burstWordless+burstSingles
	a.unflagged.Unless(flagged && lostPart, "second %d lost %d tags, and shows %v", index+1, lost, s.Abnormal())
}
