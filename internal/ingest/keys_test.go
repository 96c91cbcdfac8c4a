package ingest

import (
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"densejob/internal/fault"
)

func TestKeySetAgreesWithAMap(t *testing.T) {
	const alphabet = "\x00\x01\x02a\x80\xff" // the bytes that a signature could confuse
	for seed := range uint64(20) {
		rng := rand.New(rand.NewPCG(seed, 0))
		ascending := rng.IntN(3000)
		var set keySet
		want := map[string]uint32{}
		for i := range 20_000 {
			key := []byte(strconv.Itoa(i / 2))
			if i >= ascending && rng.IntN(4) > 0 {
				key = []byte(strings.Repeat("\x01", rng.IntN(8)))
				for range rng.IntN(5) {
					key = append(key, alphabet[rng.IntN(len(alphabet))])
				}
				rng.Shuffle(len(key), func(i, j int) { key[i], key[j] = key[j], key[i] })
			} else if i >= ascending {
				key = []byte(strconv.Itoa(rng.IntN(3000)))
			}
			wantID, known := want[string(key)]
			if !known {
				wantID = uint32(len(want))
				want[string(key)] = wantID
			}
			if id, added, err := set.intern(key); err != nil || id != wantID || added == known {
				t.Fatalf("seed %d: %q is %d (new: %v, %v), want %d", seed, key, id, added, err, wantID)
			}
		}
		for key, id := range want {
			require.Equal(t, key, string(set.at(id)))
		}
	}
}

func TestAscendingKeysNeedNoTable(t *testing.T) {
	var set keySet
	for i := range 5000 {
		_, _, err := set.intern([]byte(strconv.Itoa(i / 3)))
		require.NoError(t, err)
	}
	require.Nil(t, set.slots)
}

func TestKeyLengthIsLimited(t *testing.T) {
	var set keySet
	_, _, err := set.intern(make([]byte, maxKeyBytes))
	require.NoError(t, err)
	_, _, err = set.intern(make([]byte, maxKeyBytes+1))
	require.ErrorIs(t, err, fault.ErrData)
}
