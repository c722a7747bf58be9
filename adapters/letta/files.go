package letta

import (
	"cmp"
	"fmt"
	"io"
	"net/http"

	"github.com/satchel/satchel/adapters/internal/api"
	"github.com/satchel/satchel/filestore"
)

// findFile returns the file that the path names.
func findFile(c *api.Call) (filestore.File, error) {
	folder, err := findFolder(c)
	if err != nil {
		return filestore.File{}, err
	}
	id, err := parseID("file_id", api.LettaFile, c.Param("file_id"))
	if err != nil {
		return filestore.File{}, err
	}
	return fileIn(c, folder, id)
}

func fileIn(c *api.Call, folder filestore.Folder, id string) (filestore.File, error) {
	f, err := c.Store.Get(c.Ctx, c.Library, id)
	if err == nil && f.Folder != folder.ID {
		return filestore.File{}, fmt.Errorf("file %w in this folder", filestore.ErrNotFound)
	}
	return f, err
}

func getFile(c *api.Call) error {
	q := c.Query()
	withContent := q.Bool("include_content")
	f, err := findFile(c)
	if err := cmp.Or(q.Err(), err); err != nil {
		return err
	}
	files, err := filesOf(c, f)
	if err != nil {
		return err
	}
	return writeFile(c, beginJSON(c), files[0], withContent)
}

func listFiles(c *api.Call) error {
	q := c.Query()
	withContent := q.Bool("include_content")
	p, err := readPaging(q, api.LettaFile, 1000, "desc", "asc")
	if err != nil {
		return err
	}
	folder, err := findFolder(c)
	if err != nil {
		return err
	}
	found, err := walkFiles(c, folder, p)
	if err != nil {
		return err
	}
	files, err := filesOf(c, inOrder(p, found)...)
	if err != nil {
		return err
	}
	w := beginJSON(c)
	fmt.Fprint(w, "[")
	for i, f := range files {
		if i > 0 {
			fmt.Fprint(w, ",")
		}
		if err := writeFile(c, w, f, withContent); err != nil {
			return err
		}
	}
	_, err = fmt.Fprint(w, "]")
	return err
}

func walkFiles(c *api.Call, folder filestore.Folder, p paging) ([]filestore.File, error) {
	cursor := func(id string) (filestore.Cursor, error) {
		if id == "" {
			return "", nil
		}
		f, err := fileIn(c, folder, id)
		return filestore.ByCreation.Cursor(f), api.Blame("after or before", err, filestore.ErrNotFound)
	}
	from, fromErr := cursor(p.from)
	to, toErr := cursor(p.to)
	if err := cmp.Or(fromErr, toErr); err != nil {
		return nil, err
	}
	return c.Store.List(c.Ctx, c.Library, filestore.Listing{
		Filter: filestore.Filter{Folder: folder.ID}, Descending: p.newestFirst, After: from, Before: to, Limit: p.limit,
	})
}

func deleteFile(c *api.Call) error {
	f, err := findFile(c)
	if err != nil {
		return err
	}
	if err := c.Store.Delete(c.Ctx, c.Library, f.ID); err != nil {
		return err
	}
	return c.NoContent(http.StatusNoContent)
}

// beginJSON starts a streamed reply. One that fails midway is left unfinished, so that no client can parse it.
func beginJSON(c *api.Call) io.Writer {
	c.Header().Set("Content-Type", "application/json")
	return c.Response()
}
