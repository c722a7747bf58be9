package settings

import "testing"

func TestAURLLosesOnlyTheFinalSlashOfItsPath(t *testing.T) {
	for given, want := range map[string]string{"https://a/b/": "https://a/b", "s3://a?prefix=b/": "s3://a?prefix=b/"} {
		var got string
		if err := URL(&got, "https", "s3").Set(given); err != nil || got != want {
			t.Errorf("%s became %s, %v", given, got, err)
		}
	}
}
