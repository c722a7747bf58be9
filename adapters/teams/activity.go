package teams

import (
	"cmp"
	"crypto/rand"
	"encoding/json"
	"regexp"
	"strings"

	"github.com/satchel/satchel/bot"
)

// activity is what the adapter reads of an incoming activity. encoding/json matches the field
// names whatever their case.
type activity struct {
	Type, Name, ID, Timestamp string
	ChannelID, ServiceURL     string
	From, Recipient           account
	Conversation              struct{ ID, ConversationType, TenantID string }
	ChannelData               struct {
		Tenant, Channel struct{ ID string }
		Team            struct{ ID, AADGroupID string }
	}
	Text, ReplyToID, Action string
	Attachments             []incomingAttachment
	Entities                []struct {
		Type, Text string
		Mentioned  account
	}
	Value json.RawMessage

	raw json.RawMessage
}

type account struct{ ID, Name, AADObjectID string }

// threadSeparator joins a channel and the first message of a thread in a conversation's ID.
const threadSeparator = ";messageid="

// conversationID is the connector's name for a chat, or for one thread of a channel.
func conversationID(ref bot.Ref) string {
	if ref.Thread == "" {
		return ref.Conversation
	}
	return ref.Conversation + threadSeparator + ref.Thread
}

func (act *activity) tenant() string {
	return strings.ToLower(cmp.Or(act.Conversation.TenantID, act.ChannelData.Tenant.ID))
}

func (act *activity) event(adapter string) bot.Event {
	event := bot.Event{
		ID:      act.ID,
		Ref:     act.ref(adapter),
		From:    bot.User{ID: act.From.ID, ObjectID: act.From.AADObjectID, Name: act.From.Name},
		ReplyTo: bot.MessageID(act.ReplyToID),
		Raw:     act.raw,
	}
	if event.ID == "" {
		event.ID = rand.Text()
	}
	switch act.Type {
	case "message":
		act.readMessage(&event)
	case "invoke":
		act.readInvoke(&event)
	case "installationUpdate":
		// The actions that end in "-upgrade" are a new version of the app, not a new user.
		event.Kind = map[string]bot.Kind{"add": bot.KindInstall, "remove": bot.KindUninstall}[act.Action]
	default:
		// An edit or a deletion has the ID of the message that it concerns.
		event.ID = act.Type + ":" + event.ID + "@" + act.Timestamp
	}
	if event.Kind == "" {
		event.Kind, event.Name, event.Awaited = bot.KindOther, cmp.Or(act.Name, act.Type), act.Type == "invoke"
	}
	return event
}

func (act *activity) ref(adapter string) bot.Ref {
	ref := bot.Ref{Adapter: adapter, Tenant: act.tenant(), ServiceURL: act.ServiceURL}
	ref.Conversation, ref.Thread, _ = strings.Cut(act.Conversation.ID, threadSeparator)
	switch act.Conversation.ConversationType {
	case "personal", "":
		ref.Scope = bot.ScopePersonal
	case "channel":
		ref.Scope = bot.ScopeChannel
		ref.Team, ref.Group = act.ChannelData.Team.ID, act.ChannelData.Team.AADGroupID
		ref.Channel = cmp.Or(act.ChannelData.Channel.ID, ref.Conversation)
	default:
		ref.Scope = bot.ScopeGroupChat
	}
	return ref
}

var mentionTag = regexp.MustCompile(`</?at(?: [^>]*)?>`)

func (act *activity) readMessage(event *bot.Event) {
	if act.Text == "" && len(act.Value) > 0 && string(act.Value) != "null" {
		// An older card's Action.Submit arrives as a message with a value.
		var value struct{ Verb string }
		if json.Unmarshal(act.Value, &value) == nil && value.Verb != "" {
			event.Kind, event.Action = bot.KindAction, &bot.Action{Verb: value.Verb, Data: act.Value}
		}
		return
	}
	text := act.Text
	for _, entity := range act.Entities {
		if entity.Type == "mention" && entity.Mentioned.ID == act.Recipient.ID {
			event.Mentioned = true
			text = strings.ReplaceAll(text, entity.Text, "")
		}
	}
	if strings.Contains(text, "<at") {
		text = mentionTag.ReplaceAllString(text, "") // other people keep their names
	}
	event.Kind = bot.KindMessage
	event.Text = strings.TrimSpace(strings.ReplaceAll(text, "&nbsp;", " "))
	event.Files, event.Links = act.files(event.Key()), act.links(event.Text)
}

// readInvoke leaves the event's kind empty for an invoke that it does not know or cannot read.
func (act *activity) readInvoke(event *bot.Event) {
	switch act.Name {
	case "fileConsent/invoke":
		if event.Consent = readConsent(act.Value); event.Consent != nil {
			event.Kind = bot.KindConsent
		}
	case "adaptiveCard/action":
		var value struct{ Action *bot.Action }
		if json.Unmarshal(act.Value, &value) == nil && value.Action != nil {
			event.Kind, event.Action, event.Awaited = bot.KindAction, value.Action, true
		}
	case "message/submitAction":
		if event.Feedback = readFeedback(act.Value); event.Feedback != nil {
			event.Kind = bot.KindFeedback
		}
	}
}

func readConsent(raw json.RawMessage) *bot.Consent {
	var value struct {
		Action     string
		Context    offerContext
		UploadInfo struct{ Name, UploadURL, ContentURL, UniqueID, FileType string }
	}
	if json.Unmarshal(raw, &value) != nil || (value.Action != "accept" && value.Action != "decline") {
		return nil
	}
	info := value.UploadInfo
	return &bot.Consent{
		Accepted:  value.Action == "accept",
		Token:     value.Context.Token,
		UploadURL: info.UploadURL,
		File:      bot.StoredFile{ID: info.UniqueID, Name: info.Name, Type: info.FileType, URL: info.ContentURL},
	}
}

func readFeedback(raw json.RawMessage) *bot.Feedback {
	var value struct {
		ActionName  string
		ActionValue struct{ Reaction, Feedback string }
	}
	if json.Unmarshal(raw, &value) != nil || value.ActionName != "feedback" {
		return nil
	}
	// Teams wraps the comment in JSON once more, and the Agents Playground does not.
	var form struct{ FeedbackText string }
	if json.Unmarshal([]byte(value.ActionValue.Feedback), &form) != nil {
		form.FeedbackText = value.ActionValue.Feedback
	}
	return &bot.Feedback{Liked: value.ActionValue.Reaction == "like", Text: form.FeedbackText}
}
