package jsonscan

import (
	"encoding/json"
	"testing"

	"github.com/google/go-cmp/cmp"
)

func FuzzMembersAgreeWithEncodingJSON(f *testing.F) {
	for _, seed := range []string{`{}`, ` { "a" : [[1, 2], [3]], "b\"]": {"c": "}\\"}, "d":null,"e":-1e3 } `, `{"a":[`, `{"a`, `{"a":"\`, `[1]`, ``, `{]`} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		got := map[string]json.RawMessage{}
		for key, value := range Members(data) {
			var name string
			_ = json.Unmarshal([]byte(key), &name) // it fails only where the comparison is skipped
			got[name] = value
		}
		var want map[string]json.RawMessage
		if json.Unmarshal(data, &want) == nil && want != nil {
			if diff := cmp.Diff(want, got); diff != "" {
				t.Error(diff)
			}
		}
	})
}
