package botpress

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/google/uuid"

	"github.com/satchel/satchel/adapters/internal/api"
	"github.com/satchel/satchel/filestore"
)

// keyOf returns a file's name or, for a file in a Letta folder, "source-<folder>/<name>". The folder's
// ID is used and not its name, so that no key lands in a shared folder by coincidence.
func keyOf(f filestore.File) string {
	if f.Folder == "" {
		return f.Name
	}
	return api.LettaFolder + f.Folder + "/" + f.Name
}

// splitKey undoes keyOf.
func splitKey(key string) (folder, name string) {
	first, rest, _ := strings.Cut(key, "/")
	if id, ok := strings.CutPrefix(first, api.LettaFolder); ok && rest != "" && uuid.Validate(id) == nil {
		return id, rest
	}
	return "", key
}

// find returns the file whose ID or key is in the path. Each integration has its own keys, and the caller's come first.
func find(c *api.Call) (filestore.Scope, filestore.File, error) {
	key := c.Param("id")
	if scope, f, err := c.Find(key); !errors.Is(err, filestore.ErrNotFound) || key == "" {
		return scope, f, err
	}
	folder, name := splitKey(key)
	files, err := c.Store.List(c.Ctx, c.Library, filestore.Listing{Filter: filestore.Filter{Name: name, Folder: folder}})
	files = slices.DeleteFunc(files, func(f filestore.File) bool { return f.Folder != folder })
	own := slices.IndexFunc(files, func(f filestore.File) bool { return f.Integration == c.Library.Integration })
	switch {
	case err != nil:
	case len(files) == 0:
		err = fmt.Errorf("file %w: none has that ID or key", filestore.ErrNotFound)
	case len(files) > 1 && own < 0:
		err = api.Invalid("id", "files of several integrations have that key: use the file's ID")
	default:
		return c.Library, files[max(own, 0)], nil
	}
	return filestore.Scope{}, filestore.File{}, err
}
