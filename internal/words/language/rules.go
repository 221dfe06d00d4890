package language

import "strings"

// The rules are spelled as search folds them: without accents, and with "и" for "й". Their form is in docs/format-search.md.
// Most languages have one paradigm for the endings that a short word can take, and another that adds the suffixes which
// make one word of another, for longer roots only. The benchmark holds them against Snowball's stemmers.

// all is in the order of the numbers that archives know the languages by, from 1, so a new one goes last.
var all = []rules{
	{
		tags:   "de gsw",
		common: "der die das und ist nicht mit von den ein eine einen einem auf für sich wird werden zu im dem auch oder sie wenn sind wurde",
		forms: `+
3 ,e,em,en,ern,er,es,s,ens
4 ,t,et,st,est,er,end,nd ,e,em,en,er,es,n,s
5 ,ig,isch,lich,ik,er,end ,ung,heit,keit ,e,em,en,er,es,n,s,t
3 nis,nisse,nissen,nisses
4 ,in,innen`,
	},
	{
		tags:   "fr",
		common: "le la les des du de et est une un dans pour que qui sur pas vous avec ce cette sont au aux par il elle ne ou",
		forms: `3 ,e,s,es,x,ee,ees,er,ez,ent,ons,ant,ait,aient
3 ,i,ie,ies,is,it,ir,issement,issent,issez,issant,issons,issait,ira,irait,iront
3 ,er,ir,iss,i ,a,ai,as,ais,ait,aient,ant,e,ee,ent,ez,ions,iez,ons,ont,r,t,erent,at,ante,ere ,s
4 ,is,ic,at,if,iv,abil,ibil,iqu,eus,abl,ell,enn,onn,ett ,e,ee,er,ez,ent,ant,ante,ance,ence,ique,isme,able,iste,eux,eur,rice,ateur,ation,ion,ite,ement,ment,issement,amment,emment,ier,iere,el,en,on,et ,s
2 al,aux,ale,ales,ail,ails
3 ,l,le,les,s,n,ne,nes,t,te,tes
2 f,fs,ve,ves
3 x,se,ses`,
	},
	{
		tags:   "es gl ca",
		common: "el la los las del de que y en un una es por para con se al como más pero su sus este esta puede está son hay",
		forms: `3 ,a,as,o,os,e,es,s,ar,er,ir,an,en,ado,ada,ados,adas,ido,ida,idos,idas,ando,iendo,amos,emos,imos
3 ,ar,er,ir,ab,ad,id,and,iend,ier,ies,as,ari,eri,iri,i ,a,as,o,os,e,es,s,an,en,on,amos,emos,imos,ais,eis,aste,iste ,me,se,te,nos,le,les,lo,los,la,las,selo,sela
4 ,iv,at,ativ,os,ic,abil,ibil,abl,ibl,ant,ent,ador ,a,o,e,ar,anz,anza,ismo,ista,amiento,imiento,acion,ucion,ancia,encia,idad,amente,emente,mente ,s,es
1 z,ces`,
	},
	{
		tags:   "it",
		common: "il la le di che e è un una per con non del della dei delle nel nella si sono gli lo al alla da più questo può anche",
		forms: `3 ,a,e,i,o,he,hi,ia,ie,io,are,ere,ire,ato,ata,ati,ate,ito,ita,iti,ite,uto,uta,uti,ute,ano,ono,ando,endo
3 ,i,h ,ar,er,ir,at,it,ut,av,ev,iv,and,end,isc,ass,iss,erebb,irebb ,a,e,i,o,ai,ei,ano,ono,anno,emo,ete,iamo,ero ,si,ci,ne,lo,la,li,le,gli,mi,ti,vi
4 ,iv,at,ativ,os,ic,ich,abil,ibil,ant,ent,ator,atric ,a,e,i,o,are,anza,anze,enza,enze,ismo,ismi,ista,iste,isti,azione,azioni,uzione,uzioni,amento,amenti,imento,imenti,ita,amente,emente,mente`,
	},
	{
		tags:   "pt",
		common: "o a os as do da dos das de que e em um uma é para com não no na por se ao mais como você pode são está",
		forms: `3 ,a,as,o,os,e,es,s,ar,er,ir,am,em,ou,eu,iu,ado,ada,ados,adas,ido,ida,idos,idas,ando,endo,indo
3 ,ar,er,ir,av,ad,id,and,end,ind,ass,ess,iss,ari,eri,iri,i ,a,as,o,os,e,es,s,am,em,ao,ei,ou,eu,iu,amos,emos,imos,mos,ais,eis,aste,este,iste
4 ,iv,at,ativ,os,ic,abil,ibil,ant,ent,ador ,a,o,e,ar,eza,ismo,ista,avel,aveis,ivel,iveis,amento,imento,acao,acoes,ucao,ucoes,ancia,encia,idade,amente,emente,mente ,s,es
1 ao,oes,aes,aos
3 m,ns
3 l,is`,
	},
	{
		tags:   "nl af",
		common: "de het een en van is dat op te met voor niet zijn wordt worden je u aan ook als deze dit kan naar bij er om uit",
		forms: `+
3 ,e,en,s,es,t,er,ers,ene,se
4 ,d,t,end,er,st,tj,j ,e,en,s,es
5 ,ig,lijk,end,baar,bar,er ,ing,heid,heden ,e,en,s,t,d,de` + dutchSpellings(),
	},
	{
		tags:   "sv",
		common: "och att det som en är av för på med den till inte har ett om du kan eller från när de i också vara ska",
		forms: `+
3 ,a,e,ar,er,or,en,et,n,t,d,da,arna,erna,orna,na,an,ade,at,are,ast,aste,ande,ad,ern,aren,andet,r,te,de ,s
4 ,ig,lig,els,het ,a,e,t,en,er,erna,ar,as ,s
2 el,eln,lar,larna,ler,lerna,la
2 er,ret,ren,rar,rarna,ra`,
	},
	{
		tags:   "ru uk be bg",
		script: "Cyrillic",
		forms: `3 ,` + russianCases + `
3 ,а,я,и,ы,е,у ть,ет,ют,ит,ят,ешь,ете,ите,ем,им,л,ла,ло,ли,и,ю,я,в,н,на,но,ны ,ся,сь
4 ,и,н,ен,енн,нн,ем,вш,ющ,щ,ивш,ующ,ост,еиш ,` + russianCases + `,ть,ить,ет,ит,ят,ют,ует,уют,ите,ете,уите,ил,ила,ило,или,л,ла,ло,ли,ив,в ,ся,сь
3 ок,ек,ка,ку,ке,ки,ком,кои,ков,кам,ках,ками
3 ец,ца,цу,це,цы,цом,цем,цов,цев,цам,цах,цами
2 ь,и,ью,еи,ям,ях,ями`,
	},
	{
		tags:   "ar",
		script: "Arabic",
		forms: `< ,و,ف ,ب,ك,ل,س ,ال,ل
3 ,ه,ت,ا,ي,و,ن,ات,ان,ين,ون,وا,تان,تين,يه,يات,يا,تم,تن ,ه,ي,ك,ها,هم,هن,هما,كم,كن,كما,نا,ني`,
	},
	{
		tags:   "da",
		common: "og at det som en er af for på med den til ikke har et om du kan eller fra når de i også være skal blev hvad efter nogle",
		forms: `+
3 ,e,en,et,er,ene,erne,ende,ede,ere,est,este,te,t,r,n,ne,ered,erede,eret,erer,eren ,s
4 ,ig,lig,elig,els,hed ,e,t,en,er,erne,st ,s` + doubling("bdfgklmnprst", "e,en,et,er,ene,erne"),
	},
	{
		tags:   "no nb nn",
		common: "og å det som en er av for på med den til ikke ikkje har et om du kan eller fra når de i også være skal ble hva etter noen ein",
		forms: `+
3 ,a,e,en,et,er,ar,ene,ane,ende,ande,ede,ere,est,este,ast,te,t,r,n,ert,erte ,s
4 ,ig,lig,elig,leg,eleg,els,het ,e,t,en,er,ene ,s`,
	},
	{
		tags:   "fi",
		common: "ja on ei se että tai kun ovat oli myös voi jos mutta kuin tämä joka sen ole niin hän",
		forms: `+
3 ,a,e,i,o,u,y ,i,j,t,id,it ,n,a,t,en,an,in,on,un,ta,na,ssa,sta,lla,lta,lle,ksi,tta,ne,ten,den,hin,seen,siin ,ni,si,nsa,mme,nne,an,en ,kin,kaan,ko,han,pa
3 nen,sen,set,sta,sia,sten,sessa,sesta,seen,sella,selle,sissa,sista,siin,silla
3 s,ksen,kset,sta,ksia,sten,ksessa,ksesta,kseen,ksella,kselle,ksissa`,
	},
	{
		tags:   "hu",
		common: "a az és hogy nem egy is van meg vagy ez ha csak már volt mint kell lehet",
		forms: `+
3 ,a,e,o ,k,i,m,d,ja,je,jai,jei,nk,unk,uk,juk,ink ,a,e,o ,t,n,ba,be,ban,ben,bol,ra,re,rol,nak,nek,nal,nel,hoz,hez,tol,val,vel,kal,kel,ig,ert,kent,ul,va,ve`,
	},
	{
		tags:   "ro",
		common: "și şi în de la cu care este un o pe nu din pentru să se sau mai sunt fi al ale acest",
		forms: `3 ,a,e,i,u,ul,ului,le,lor,ele,elor,ile,ilor,ii,ei,ea,ua,uri,urile,urilor,ie,ia,iei,iile,iilor
4 ,at,it,ut,ar,er,ir,iv,ic,abil,ibil,ator,itor,itat,ant,ist,ism,os,oas,ez,eaz,esc,est,and,ind ,a,e,i,ul,ului,ea,ii,ei,ele,elor,ile,ilor,am,ati,eti,iti,au,ie,ia,iei`,
	},
	{
		tags:   "tr",
		common: "ve bir bu için ile da de olarak çok daha gibi olan veya ne değil var en kadar sonra",
		forms: `2 ,lar,ler ,i,u,si,su,im,um,in,un,imiz,umuz,iniz,unuz,m ,n,y ,a,e,i,u,da,de,ta,te,dan,den,tan,ten,in,un,la,le,ca,ce ,ki,dir,dur,tir,tur,di,du,mis,mus,sa,se
3 k,g ,i,u,a,e,in,un,ini,ine,inde`,
	},
}

const russianCases = "а,я,о,е,у,ю,ы,и,ь,ов,ев,еи,ои,ии,ыи,ам,ям,ом,ем,им,ым,ах,ях,их,ых,ами,ями,ими,ыми," +
	"ие,ия,ию,ием,иеи,иям,иях,иями,ье,ья,ью,ее,ые,ое,ая,яя,ую,юю,ою,ею,его,ого,ему,ому"

// doubling returns a paradigm for each consonant, which is written twice before any of the endings.
func doubling(consonants, endings string) (lines string) {
	for _, c := range strings.Split(consonants, "") {
		lines += "\n2 " + c + "," + c + c + strings.ReplaceAll(endings, ",", ","+c+c)
	}
	return lines
}

// dutchSpellings returns the paradigms in which an ending changes the spelling of the root: "bak" and "bakken", "laag" and
// "lagen", "huis" and "huizen".
func dutchSpellings() string {
	lines := doubling("bdfgklmnprst", "e,en") + "\n3 s,ze,zen\n3 f,ve,ven"
	for _, c := range strings.Split("dfgklmnprst", "") {
		open := strings.NewReplacer("f", "v").Replace(c)
		lines += "\n2 " + open + "e," + open + "en,a" + c + ",e" + c + ",o" + c + ",u" + c + " ,d,t,de,te"
	}
	return lines
}
