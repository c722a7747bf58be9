package graph

import (
	"bytes"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"net/http"
	"path"
	"regexp"
	"strings"

	"github.com/satchel/satchel/bot"
)

const (
	// maxSmallFile is what Graph has always taken in one request.
	maxSmallFile = 4_000_000
	maxNamesakes = 100
	// chatsFolder is where, in a user's OneDrive, each chat gets a folder.
	chatsFolder = "Files sent by bots"
)

var forbiddenInName = regexp.MustCompile(`["*:<>?/\\|]|^~\$|^\s|[\s.]$`)

// Send puts a file where a conversation's members can open it: into a channel's folder or, for a
// group chat, into the user's OneDrive, shared with the members. It never replaces a file. If the
// name is taken it adds a number, unless that file has the same bytes, so it is safe to repeat.
func (c *Client) Send(ctx context.Context, in bot.Ref, user bot.User, name string, content io.ReadSeeker, size int64) (bot.StoredFile, error) {
	v := c.visit(in, user)
	deliver := v.sendToChat
	if in.Scope == bot.ScopeChannel {
		deliver = v.sendToChannel
	}
	sent, err := deliver(ctx, outgoing{forbiddenInName.ReplaceAllString(printable(name), "_"), content, size})
	if err != nil {
		return bot.StoredFile{}, fmt.Errorf("graph: sending a file: %w", err)
	}
	return bot.StoredFile{ID: sent.String(), Name: sent.name, Type: strings.TrimPrefix(path.Ext(sent.name), "."), URL: sent.webURL}, nil
}

type outgoing struct {
	name    string
	content io.ReadSeeker
	size    int64
}

func (v visit) sendToChannel(ctx context.Context, file outgoing) (item, error) {
	folder, err := v.storage(ctx)
	if err != nil {
		return item{}, err
	}
	return v.place(ctx, folder.address, file)
}

func (v visit) sendToChat(ctx context.Context, file outgoing) (item, error) {
	readers, err := v.otherMembers(ctx)
	if err != nil {
		return item{}, err
	}
	folder, err := v.chatFolder(ctx)
	if err != nil {
		return item{}, err
	}
	sent, err := v.place(ctx, folder.address, file)
	if err != nil || len(readers) == 0 {
		return sent, err
	}
	return sent, v.graph.letRead(ctx, sent.address, readers)
}

// otherMembers leaves out people of other organisations, whom this one's directory does not know.
func (v visit) otherMembers(ctx context.Context) (people []string, err error) {
	for m, err := range v.inConversation(readChatMembers).members(ctx, v.in.Conversation) {
		if err != nil {
			return nil, err
		}
		foreign := m.tenant != "" && !strings.EqualFold(m.tenant, v.in.Tenant)
		if m.person != "" && !foreign && !strings.EqualFold(m.person, v.user.ObjectID) {
			people = append(people, m.person)
		}
	}
	return people, nil
}

// chatFolder is this chat's alone, so that a file which is there already is no other chat's.
func (v visit) chatFolder(ctx context.Context) (item, error) {
	folder, err := v.storage(ctx)
	chat := sha256.Sum256([]byte(v.in.Conversation))
	for _, name := range []string{chatsFolder, fmt.Sprintf("Chat %x", chat[:6])} {
		if err != nil {
			break
		}
		parent := folder.address
		if folder, err = v.graph.makeFolder(ctx, parent, name); statusOf(err) == http.StatusConflict {
			folder, err = v.graph.get(ctx, parent.child(name))
		}
	}
	return folder, err
}

// place returns the item that holds the file, under the first name that is free or has its bytes.
func (v visit) place(ctx context.Context, folder address, file outgoing) (item, error) {
	stem, extension := strings.TrimSuffix(file.name, path.Ext(file.name)), path.Ext(file.name)
	for n := 1; n <= maxNamesakes; n++ {
		there, err := v.graph.get(ctx, folder.child(file.name))
		if statusOf(err) == http.StatusNotFound {
			failure := v.upload(ctx, folder, file)
			if there, err = v.graph.get(ctx, folder.child(file.name)); failure == nil {
				return there, err
			} else if err != nil {
				return item{}, failure
			}
			// Someone took the name meanwhile, or the upload arrived and its answer did not.
		}
		if err != nil {
			return item{}, err
		}
		if same, err := v.holds(ctx, there, file); same || err != nil {
			return there, err
		}
		file.name = fmt.Sprintf("%s (%d)%s", stem, n, extension)
	}
	return item{}, fmt.Errorf("the folder has %d other files of that name", maxNamesakes)
}

func (v visit) upload(ctx context.Context, folder address, file outgoing) error {
	if file.size > maxSmallFile {
		session, err := v.graph.openSession(ctx, folder, file.name)
		if err == nil {
			_, err = v.teams.Upload(ctx, bot.Consent{Accepted: true, UploadURL: session}, file.content, file.size)
		}
		return err
	}
	content := bytes.NewBuffer(make([]byte, 0, file.size+bytes.MinRead))
	if err := file.copyTo(content); err != nil {
		return err
	}
	return v.graph.put(ctx, folder, file.name, content.Bytes())
}

// holds reports whether an item has the file's bytes. One that cannot be read has not.
func (v visit) holds(ctx context.Context, it item, file outgoing) (bool, error) {
	if !it.isFile || it.size != file.size {
		return false, nil
	}
	ours, theirs := sha256.New(), sha256.New()
	download, err := v.teams.Open(ctx, v.in, bot.File{Name: it.name, Source: it.downloadURL})
	if err == nil {
		defer download.Close()
		_, err = io.Copy(theirs, download)
	}
	switch {
	case errors.Is(err, bot.ErrTransient):
		return false, err
	case err != nil:
		return false, ctx.Err()
	}
	err = file.copyTo(ours)
	return err == nil && bytes.Equal(ours.Sum(nil), theirs.Sum(nil)), err
}

func (f outgoing) copyTo(w io.Writer) error {
	_, err := f.content.Seek(0, io.SeekStart)
	if err == nil {
		_, err = io.CopyN(w, f.content, f.size)
	}
	if err != nil {
		return fmt.Errorf("reading the content: %w", err)
	}
	return nil
}
