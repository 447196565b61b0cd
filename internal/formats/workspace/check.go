package workspace

import "fmt"

// Check decodes each variable of at most limit entries, and reports one whose
// entries do not fill its shape. That is a parser's fault, never a file's, and
// is what the fuzz targets look for besides panics.
func Check(vars []Variable, limit int) error {
	for _, v := range vars {
		count, err := Count(v.Shape...)
		if err != nil || count > limit {
			continue
		}
		if v.Strings != nil {
			_, _ = v.Strings()
		}
		if v.Numbers == nil {
			continue
		}
		if data, err := v.Numbers(); err == nil && len(data) != count {
			return fmt.Errorf("%q has the shape %v but %d entries", v.Name, v.Shape, len(data))
		}
	}
	return nil
}
