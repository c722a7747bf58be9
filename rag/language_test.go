package rag_test

import (
	"strings"
	"testing"

	"github.com/satchel/satchel/rag"
)

// Each question uses other forms of the words than its sentence does, or leaves out their accents.
var languages = map[string]struct{ sentences, questions []string }{
	"English": {
		[]string{"Employees receive new laptops every third year.", "The café closes at four on Fridays.", "Parking costs 1,200 dollars annually."},
		[]string{"When does an employee get a laptop?", "CAFE closing time", "what is 1200 for"}},
	"German": {
		[]string{"Die Reisekostenabrechnung ist bis zum 5. Werktag einzureichen.", "Überstunden verfallen nach drei Monaten.", "Die Straße wird im Mai gesperrt."},
		[]string{"Bis wann muss man die Abrechnung einreichen?", "Wann verfällt eine Uberstunde?", "Sperrung der Strasse"}},
	"Greek": {
		[]string{"Οι υπάλληλοι δικαιούνται είκοσι ημέρες άδειας.", "Το κυλικείο κλείνει στις τέσσερις.", "Η στάθμευση των αυτοκινήτων είναι δωρεάν."},
		[]string{"Πόση άδεια δικαιούται ένας υπάλληλος;", "ΩΡΑΡΙΟ ΚΥΛΙΚΕΙΟΥ", "Πού σταθμεύω το αυτοκίνητο;"}},
	"Hindi": {
		[]string{"कर्मचारियों को साल में बीस छुट्टियाँ मिलती हैं।", "कैंटीन चार बजे बंद होती है।", "गाड़ियों की पार्किंग का शुल्क ५०० रुपये है।"},
		[]string{"एक कर्मचारी को कितनी छुट्टी मिलती है?", "कैंटीन कब बंद होगी?", "गाडी के 500 रुपये किस लिए हैं?"}},
	"Turkish": {
		[]string{"Çalışanların yıllık izinleri yirmi gündür.", "İstanbul'daki yemekhanemiz saat dörtte kapanır.", "Işıklar geceleri otomatik olarak söndürülür."},
		[]string{"Bir çalışanın yıllık izni kaç gün?", "istanbul yemekhanesi ne zaman kapanıyor?", "ISIKLARI kim söndürüyor?"}},
	"Vietnamese": {
		[]string{"Công ty bán máy tính cũ cho nhân viên.", "Công ty đặt bàn ăn ở tầng hai.", "Mỗi người được nghỉ phép hai mươi ngày.", "Học sinh được giảm giá.", "Môn sinh học được dạy ở phòng lớn."},
		[]string{"Công ty bán gì?", "Bàn của công ty ở đâu?", "duoc nghi phep bao nhieu ngay", "Học sinh được gì?", "Sinh học ở đâu?"}},
	"Russian": {
		[]string{"Сотрудникам положено двадцать дней отпуска.", "Столовая закрывается в четыре часа.", "Отчёты сдают по пятницам."},
		[]string{"Какой отпуск у сотрудника?", "Часы столовой", "Когда сдать отчет?"}},
	"Arabic": {
		[]string{"يحصل الموظفون على إجازة سنوية مدتها عشرون يوماً.", "يُغلَق المطعم في الساعة الرابعة.", "مواقف السيارات مجانية للزوار."},
		[]string{"ما مدة الاجازة السنوية للموظف؟", "متى يغلق مطعم الشركة؟", "هل موقف السيارة مجاني؟"}},
	"Chinese": {
		[]string{"员工每年有二十天带薪假期。", "食堂下午四点关门。", "访客停车免费。"},
		[]string{"员工的假期有多少天？", "食堂几点关门？", "停车要收费吗？"}},
	"Japanese": {
		[]string{"社員は毎年二十日の有給休暇を取れます。", "食堂は午後四時に閉まります。", "パソコンは三年ごとに交換します。"},
		[]string{"有給休暇は何日ですか", "食堂はいつ閉まる？", "ﾊﾟｿｺﾝの交換"}},
	"Korean": {
		[]string{"직원은 매년 이십 일의 휴가를 받습니다.", "식당은 오후 네 시에 닫습니다.", "방문객의 주차는 무료입니다."},
		[]string{"직원 휴가", "식당이 닫는 시간", "주차가 무료인가요?"}},
	"Thai": {
		[]string{"พนักงานมีวันลาพักร้อนปีละยี่สิบวัน", "โรงอาหารปิดเวลาสี่โมงเย็น", "ผู้มาติดต่อจอดรถได้ฟรี"},
		[]string{"ลาพักร้อนได้กี่วัน", "โรงอาหารปิดกี่โมง", "จอดรถฟรีไหม"}},
}

func TestEveryScriptIsAnsweredWithNoSetting(t *testing.T) {
	t.Parallel()
	f := start(t, rag.Config{})
	for name, language := range languages {
		f.put(ann, name+".txt", strings.Join(language.sentences, "\n\n"))
	}
	f.settle(ann)
	for name, language := range languages {
		for i, question := range language.questions {
			if answer := f.ask(ann, question); len(answer.Citations) == 0 || answer.Citations[0].Quote != language.sentences[i] {
				t.Errorf("%s: %s got %s", name, question, answer.Text)
			}
		}
	}
	for _, question := range []string{
		"Who won the football championship?", "Ποιος κέρδισε το πρωτάθλημα;", "फुटबॉल का मैच किसने जीता?",
		"Futbol maçını kim kazandı?", "Ai vô địch giải bóng đá?", "谁赢得了足球比赛？", "ใครชนะการแข่งขันฟุตบอล",
	} {
		if answer := f.ask(ann, question); answer.Found {
			t.Errorf("%s got %s", question, answer.Text)
		}
	}
}
