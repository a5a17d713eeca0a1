package ccsds_test

import (
	"testing"

	. "github.com/onsi/gomega"

	"example.com/egse/internal/ccsds"
	"example.com/egse/internal/testkit"
)

func TestTheCRCsCheckValue(t *testing.T) {
	NewWithT(t).Expect(ccsds.CRC([]byte("123456789"))).To(BeEquivalentTo(0x29B1))
}

func TestSequenceCountsWrap(t *testing.T) {
	var s ccsds.Sequence
	var got []ccsds.Order
	for _, count := range []uint16{16382, 16383, 0, 16383, 1, 5, 3} {
		order, _ := s.Follow(count, 0)
		got = append(got, order)
	}
	NewWithT(t).Expect(got).To(Equal([]ccsds.Order{ccsds.InOrder, ccsds.InOrder, ccsds.InOrder, ccsds.Repeated, ccsds.InOrder, ccsds.AfterGap, ccsds.Backwards}))
	NewWithT(t).Expect(ccsds.Missing(16383, 2)).To(Equal(3))
}

func TestAnotherMissionsPackets(t *testing.T) {
	sequences, packets, gaps := map[ccsds.APID]*ccsds.Sequence{}, 0, 0
	for file := testkit.Read(t, testkit.Outside(t, "space-packets/cygnss-101.tlm")); len(file) > 0; packets++ {
		h := ccsds.ParseHeader(file)
		if sequences[h.APID] == nil {
			sequences[h.APID] = new(ccsds.Sequence)
		}
		if order, _ := sequences[h.APID].Follow(h.Count, 0); order == ccsds.AfterGap {
			gaps++
		}
		file = file[h.Length:]
	}
	NewWithT(t).Expect([]int{packets, len(sequences), gaps}).To(Equal([]int{101, 7, 9}))
}
