//! The words and units of testing machines, in their common languages.

use crate::units::Unit;

/// How the words for each quantity start. Scripts without blanks have them anywhere.
pub(super) const FORCE_WORDS: &str = "load force kraft last charge carga carico fuerza forza força reaction siła síla kuvvet \
    нагруз сила усили навантаж δύναμ φορτ 力 荷重 荷载 载荷 負荷 负荷 하중 힘";
pub(super) const LENGTH_WORDS: &str = "disp defl delta exten elong stroke position travel crosshead lvdt weg verschiebung \
    durchbiegung verformung dépla depla flèche desplaz spost desloc przemiesz ugięcie posun перемещ переміщ прогиб удлинен \
    μετατόπ 位移 変位 挠度 変形 变形 ストローク 변위";
pub(super) const OPENING_WORDS: &str = "cmod ctod cod opening раскрыт";
/// What is neither, whatever else its name says.
pub(super) const TIME_WORDS: &str =
    "time zeit temps tempo tiempo czas время час 时间 時間 시간 rate speed velocity geschw";
pub(super) const OTHER_WORDS: &str = "temp step index row point sample cycle strain stress";
pub(super) const BOUND_WORDS: &str = "min max low upp high";
pub(super) const SCALE_WORDS: &str = "scal skal multipl échelle масштаб множител 倍率";
pub(super) const UNIT_WORDS: &str = "unit einheit unidad единиц ед 单位 単位 단위";

/// Whole names that formulas and other programs give to the two quantities.
pub(super) const FORCE_SYMBOLS: &str = "f p fx fy fz f1 f2 rf rf1 rf2 rx ry";
pub(super) const LENGTH_SYMBOLS: &str = "u ux uy uz u1 u2 dx dy δ δl";

/// Each unit, then how headers spell it in lower case. Pounds are those of force.
const SPELLINGS: [(&str, &str); 17] = [
    (
        "mm",
        "mm millimetre millimeter мм 毫米 ミリ ミリメートル 밀리미터 χλστ مم ملم",
    ),
    ("cm", "cm centimetre centimeter см 厘米 センチ سم"),
    ("m", "m metre meter м 米 メートル"),
    ("µm", "um µm μm micron micrometre micrometer мкм 微米"),
    ("in", "in inch inches \" дюйм 英寸"),
    ("N", "n newton н 牛 牛顿 牛頓 ニュートン 뉴턴 ν نيوتن"),
    (
        "kN",
        "kn kilonewton кн kн кn 千牛 千牛顿 キロニュートン 킬로뉴턴 κν kν كيلونيوتن",
    ),
    ("MN", "meganewton 兆牛"),
    ("daN", "dan дан"),
    ("kgf", "kgf kp кгс 公斤力 千克力"),
    ("kgf t/kg", "tf tonf тс"),
    ("kgf g/kg", "gf"),
    ("lbf", "lb lbf"),
    ("kip", "kip"),
    ("kg", "kg кг 公斤 千克"),
    ("t", "ton tonne т 吨"),
    // Which unit of time it is makes no difference here.
    ("s", "s sec second minute h hr hour с сек мин 秒 分 초"),
];

/// A unit, also as headers spell it: in capitals, in full, in the plural or in another script.
pub(super) fn parse_unit(text: &str) -> Option<Unit> {
    let lower = text.to_lowercase();
    let lower = lower.trim_end_matches('.');
    let spelled = |word: &str| {
        SPELLINGS
            .iter()
            .find(|(_, spellings)| spellings.split(' ').any(|it| it == word))
    };
    let singular = || {
        lower
            .strip_suffix('s')
            .filter(|word| word.len() > 1)
            .and_then(spelled)
    };
    let symbol = match text {
        "МН" => "MN",
        "мН" => "mN",
        _ => spelled(lower)
            .or_else(singular)
            .map_or(text, |found| found.0),
    };
    let per_time = || {
        let (unit, time) = lower.split_once('/')?;
        (time == "min" || spelled(time)?.0 == "s")
            .then(|| Unit::parse(&format!("{}/s", spelled(unit)?.0)).ok())?
    };
    Unit::parse(symbol).ok().or_else(per_time)
}

pub(super) fn words(text: &str) -> Vec<String> {
    let words = text.split(|it: char| !it.is_alphanumeric());
    words
        .filter(|word| !word.is_empty())
        .map(str::to_lowercase)
        .collect()
}

/// Whether any of some words starts as one of a list does.
pub(super) fn has_word(words: &[String], starts: &str) -> bool {
    let is_unspaced = |start: &str| start.starts_with(|it| it >= '\u{3000}');
    let mut starts = starts.split_whitespace();
    starts.any(|start| {
        words
            .iter()
            .any(|word| word.starts_with(start) || (is_unspaced(start) && word.contains(start)))
    })
}
