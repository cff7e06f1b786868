//! Names that people use for more than one thing. The rules in `reading` say when each meaning is tried.

/// A symbol whose other meaning takes its place everywhere, in the bodies of functions too, and prints as the symbol.
pub struct SecondReading {
    pub symbol: &'static str,
    /// The unambiguous name of the other meaning.
    pub name: &'static str,
    pub second: &'static str,
    pub first: &'static str,
}

const fn reading(symbol: &'static str, name: &'static str, second: &'static str, first: &'static str) -> SecondReading {
    SecondReading { symbol, name, second, first }
}

const fn gaussian(symbol: &'static str, name: &'static str) -> SecondReading {
    reading(symbol, name, "the unit in Gaussian dimensions", "its SI equivalent")
}

static SECOND_READINGS: [SecondReading; 21] = [
    reading("e", "[e]", "the elementary charge", "Euler's number"),
    reading("C", "degC", "degrees Celsius", "coulombs"),
    reading("F", "degF", "degrees Fahrenheit", "farads"),
    reading("B", "bel", "bels", "bytes"),
    reading("pt", "point", "typographic points", "pints"),
    reading("b", "bit", "bits", "barns"),
    reading("kb", "kbp", "kilobases", "kilobits"),
    reading("Mb", "Mbp", "megabases", "megabits"),
    reading("R", "roentgen", "roentgens", "the gas constant"),
    gaussian("statC", "gaussian_charge"),
    gaussian("Fr", "gaussian_charge"),
    gaussian("esu", "gaussian_charge"),
    gaussian("Mx", "gaussian_charge"),
    gaussian("statA", "gaussian_current"),
    gaussian("statV", "gaussian_potential"),
    gaussian("G", "gaussian_field"),
    gaussian("Oe", "gaussian_field"),
    gaussian("D", "gaussian_dipole"),
    gaussian("statohm", "gaussian_resistance"),
    gaussian("statF", "gaussian_capacitance"),
    gaussian("statH", "gaussian_inductance"),
];

/// A set of the symbols that have a second reading.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Symbols(u32);

impl Symbols {
    pub const CHARGE: Self = Self(1);

    pub fn with(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    pub fn has(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }

    pub fn is_empty(self) -> bool {
        self.0 == 0
    }

    pub fn each(self) -> impl Iterator<Item = (Self, &'static SecondReading)> {
        let all = SECOND_READINGS.iter().enumerate().map(|(bit, reading)| (Self(1 << bit), reading));
        all.filter(move |(symbol, _)| self.has(*symbol))
    }
}

pub fn second(name: &str) -> Option<(Symbols, &'static SecondReading)> {
    let name = match name {
        "gauss" | "statG" => "G",
        "oersted" | "statOe" => "Oe",
        "statcoulomb" | "esu_of_charge" => "statC",
        "franklin" => "Fr",
        "maxwell" => "Mx",
        "statampere" | "esu_of_current" => "statA",
        "statvolt" | "esu_of_electric_potential" => "statV",
        "debye" => "D",
        "statfarad" | "esu_of_capacitance" => "statF",
        "stathenry" | "esu_of_inductance" => "statH",
        "statOhm" | "statΩ" | "esu_of_resistance" => "statohm",
        symbol => symbol,
    };
    // Every unit is looked up here, and most differ from all in their first byte.
    let is_it =
        |reading: &SecondReading| reading.symbol.bytes().next() == name.bytes().next() && reading.symbol == name;
    SECOND_READINGS.iter().position(is_it).map(|bit| (Symbols(1 << bit), &SECOND_READINGS[bit]))
}

/// Why a name is refused, and what to write.
pub fn refusal(name: &str) -> Option<(&'static str, &'static str)> {
    match name {
        "dBA" => Some((
            "`dBA` could be an A-weighted sound level or a level above one ampere",
            "write `dBSPL` for sound pressure, or `dBuA` for current (1 A is 120 dBuA)",
        )),
        _ => None,
    }
}

/// A spelling with one meaning, and that meaning in words.
pub type Meaning = (&'static str, &'static str);

/// All that people mean by a word which is no unit here. Letter case alone would mislead for these.
pub fn meanings_of_word(word: &str) -> &'static [Meaning] {
    match word {
        "mt" => &[("t", "the metric ton"), ("Mt", "the megatonne"), ("mT", "the millitesla")],
        "MBtu" | "MBTU" | "mbtu" | "mBtu" | "Mbtu" => &[("kBtu", "a thousand Btu"), ("MMBtu", "a million Btu")],
        "ppt" | "PPT" => &[("ppth", "parts per thousand"), ("pptr", "parts per trillion")],
        "Pi" | "PI" => &[("pi", "the number"), ("PiB", "pebibytes")],
        "KB" | "Kbyte" | "KByte" => &[("kB", "1000 bytes; 1024 are `KiB`")],
        "Nl" => &[("normal_litre", "the gas in a litre at 0 °C and 1 atm"), ("L", "normal litres")],
        "Kb" => &[("kb", "")],
        "gb" => &[("GB", "gigabytes")],
        "tb" => &[("TB", "terabytes")],
        "kib" | "KIB" => &[("KiB", "kibibytes")],
        "mib" | "MIB" => &[("MiB", "mebibytes")],
        "gib" | "GIB" => &[("GiB", "gibibytes")],
        "tib" | "TIB" => &[("TiB", "tebibytes")],
        "Kbps" | "KBPS" => &[("kbps", "kilobits a second")],
        "mbps" | "MBPS" => &[("Mbps", "megabits a second")],
        "gbps" | "GBPS" => &[("Gbps", "gigabits a second")],
        "f" | "oF" => &[("degF", "degrees Fahrenheit")],
        "oC" => &[("degC", "degrees Celsius")],
        "c2" => &[("c^2", "")],
        "y" => &[("yr", "years")],
        "w" => &[("W", "watts"), ("wk", "weeks")],
        "a" => &[("A", "amperes"), ("yr", "years")],
        "mcM" => &[("µM", "micromolar")],
        "Meg" | "meg" | "MEG" => &[("million", "mega")],
        "ftlb" | "ftlbs" => &[("ft lbf", "")],
        "inlb" | "inlbs" => &[("inch lbf", "")],
        "cuft" | "cf" => &[("ft^3", "cubic feet")],
        "cuin" => &[("in^3", "cubic inches")],
        "lps" => &[("L/s", "")],
        "lph" => &[("L/h", "")],
        "hs" => &[("h", "hours")],
        "inwc" | "inWC" | "inwg" | "iwc" => &[("inH2O", "inches of water")],
        "mfd" | "MFD" | "ufd" => &[("µF", "microfarads")],
        "VDC" | "Vdc" | "vdc" | "VAC" | "Vac" | "vac" | "Vrms" | "VRMS" => &[("V", "volts")],
        "r" => &[("rev", "turns")],
        "xg" | "xG" => &[("gn", "multiples of standard gravity")],
        "ratio" => &[("PR", "a ratio of powers; that of amplitudes is `AR`")],
        "planck" | "Planck" => &[("[h]", "the Planck constant")],
        "avogadro" | "Avogadro" => &[("N_A", "the Avogadro constant")],
        "boltzmann" | "Boltzmann" => &[("k_B", "the Boltzmann constant")],
        "hc" => &[("([h] * c)", "the Planck constant times the speed of light")],
        _ => &[],
    }
}

/// What else people mean by the name of a unit or a constant.
pub fn other_meanings(name: &str) -> &'static [Meaning] {
    match name {
        "lb" | "lbs" | "pound" | "pounds" => &[("lbf", "the pound-force")],
        "oz" | "ounce" | "ounces" => &[("floz", "the US fluid ounce"), ("ozf", "the ounce-force")],
        "pcf" => &[("(lbf/ft^3)", "a weight for each cubic foot")],
        "kcf" => &[("(kip/ft^3)", "kips for each cubic foot")],
        "PS" => &[("petasiemens", "the conductance")],
        "OD" => &[("count", "a plain number")],
        "mAU" | "mOD" => &[("‰", "a plain thousandth")],
        "AU" => &[("OD", "absorbance units")],
        "ms" => &[("mS", "millisiemens")],
        "us" | "µs" | "μs" => &[("µS", "microsiemens")],
        "plf" => &[("(lb/ft)", "a mass for each foot")],
        "MCM" => &[("(1e6 m^3)", "a million cubic metres")],
        "AWG" => &[("AWG_area", "the cross-section of the wire")],
        "scf" | "SCF" => &[("(ft^3)", "the volume at 60 °F and 1 atm")],
        "scfm" | "SCFM" => &[("cfm", "the volume at 60 °F and 1 atm")],
        "scfh" | "SCFH" => &[("(ft^3/h)", "the volume at 60 °F and 1 atm")],
        "MMSCFD" | "MMscfd" | "mmscfd" => &[("(MMcf/day)", "the volume at 60 °F and 1 atm")],
        "slm" | "SLM" => &[("lpm", "the volume at 0 °C and 1 atm")],
        "slpm" => &[("slm", "the gas in it at 0 °C")],
        "sccm" => &[("(0.001 slm)", "the gas in it at 0 °C")],
        "IU" | "iu" => &[("U", "the enzyme unit")],
        "kg" => &[("kgf", "the kilogram-force")],
        "g" => &[("gn", "standard gravity"), ("gf", "the gram-force")],
        "G" => &[("gn", "standard gravity"), ("GiB", "as `du` counts"), ("GB", "")],
        "K" => &[("KiB", "as `du` counts"), ("kB", "")],
        "M" => &[("MiB", "as `du` counts"), ("MB", "")],
        "T" => &[("TiB", "as `du` counts"), ("TB", "")],
        "Gm" => &[("g", "grams")],
        "Mm" => &[("mm", "")],
        "Ms" => &[("ms", "")],
        "ton" | "tons" => &[("refrigeration_ton", "the ton of cooling"), ("tonf", "the ton-force")],
        "t" | "tonne" | "tonnes" => &[("tf", "the tonne-force")],
        "kt" => &[("kn", "knots"), ("ktTNT", "kilotons of TNT")],
        "Mt" => &[("MtTNT", "megatons of TNT")],
        "MT" => &[("t", "the metric ton")],
        "mb" => &[("mbar", "millibars"), ("MB", "megabytes")],
        "pb" => &[("PB", "petabytes")],
        "pH" => &[("picohenry", "")],
        "rad" => &[("Rad", "the unit of absorbed dose")],
        "mrad" => &[("mRad", "the unit of absorbed dose")],
        "krad" => &[("kRad", "the unit of absorbed dose")],
        "Da" | "dalton" | "daltons" | "amu" => &[("(g/mol)", "a molar mass")],
        "kDa" | "kD" => &[("(kg/mol)", "a molar mass")],
        "MDa" => &[("(kg/mmol)", "a molar mass")],
        "Gi" => &[("GiB", "gibibytes")],
        "Gb" => &[("Gbp", "gigabases")],
        "Mi" => &[("mi", "miles")],
        "c" => &[("degC", "degrees Celsius")],
        "k" => &[("K", "kelvins")],
        "R" => &[("degR", "degrees Rankine")],
        "mm" => &[("mM", "millimolar")],
        "um" | "µm" | "μm" => &[("µM", "micromolar")],
        "nm" => &[("nM", "nanomolar")],
        "pm" => &[("pM", "picomolar")],
        "NM" => &[("nM", "nanomolar"), ("Nm", "newton metres")],
        "mil" | "mils" => &[("mL", "millilitres")],
        "mS" => &[("ms", "milliseconds")],
        "uS" | "µS" | "μS" => &[("µs", "microseconds")],
        "nS" => &[("ns", "nanoseconds")],
        "H" => &[("h", "hours")],
        "Ma" => &[("mA", "milliamperes"), ("mach", "the speed of sound")],
        "ka" => &[("kA", "kiloamperes")],
        "Gal" => &[("gal", "US gallons")],
        "Ha" => &[("ha", "hectares")],
        "kHa" => &[("kha", "kilohectares")],
        "MHa" => &[("Mha", "megahectares")],
        "mD" => &[("millidarcy", "")],
        "car" => &[("(0.01 are)", "the centiare")],
        "MD" => &[("(1e6 debye)", "")],
        "GD" => &[("(1e9 debye)", "")],
        "GG" => &[("(1e9 gauss)", "")],
        "TG" => &[("(1e12 gauss)", "")],
        "Ft" => &[("ft", "feet")],
        "ph" => &[("pH", "acidity")],
        "fps" => &[("Hz", "frames a second")],
        "kB" => &[("k_B", "the Boltzmann constant")],
        _ => &[],
    }
}

/// Whether `word` is something that is counted, in units such as `cells/mL`.
pub fn is_counted_thing(word: &str) -> bool {
    const THINGS: &str = "cell cfu pfu copy copies particle event colony colonies spore bead read beat breath step ind individual \
        photon platelet organism tablet capsule pill dose drop ion electron frame request packet sample pulse sq";
    let is_listed = |word: &str| THINGS.split(' ').any(|thing| thing.eq_ignore_ascii_case(word));
    is_listed(word) || word.strip_suffix(['s', 'S']).is_some_and(is_listed)
}

/// What is to be said of a unit, since its name leaves that open.
pub fn caveat(name: &str) -> Option<&'static str> {
    Some(match name {
        "scf" | "SCF" | "scfm" | "SCFM" | "scfh" | "SCFH" | "MMSCFD" | "MMscfd" | "mmscfd" => {
            "counts the gas at 60 °F and 1 atm"
        }
        "slm" | "SLM" => "counts the gas at 0 °C and 1 atm",
        "kton" | "ktons" => "is a thousand short tons; the kilotonne is `kt`",
        "tpd" | "TPD" => "is tonnes a day; short tons are `ton/day`",
        _ => return None,
    })
}

/// The rate to write for a prescription's word, such as `BID`.
pub fn rate_of_doses(word: &str) -> Option<String> {
    let hours = word.strip_prefix(['q', 'Q']).and_then(|rest| rest.strip_suffix(['h', 'H'])?.parse::<u8>().ok());
    let daily = match &*word.to_ascii_uppercase() {
        "QD" => 1,
        "BID" | "BD" => 2,
        "TID" => 3,
        "QID" | "QDS" => 4,
        _ => return hours.map(|hours| format!("/ ({hours} h)")),
    };
    Some(format!("* {daily}/day"))
}

/// The customary prefixes of the unit with `symbol`: those that people put on it in everyday work.
pub fn everyday_prefixes(symbol: &str) -> &'static [&'static str] {
    match symbol {
        "m" => &["f", "p", "n", "µ", "m", "c", "d", "k"],
        "g" | "mol" | "A" => &["f", "p", "n", "µ", "m", "k"],
        "s" | "M" | "F" | "H" | "C" => &["f", "p", "n", "µ", "m"],
        "L" => &["f", "p", "n", "µ", "m", "c", "d", "h", "k"],
        "W" | "J" | "eV" | "Wh" | "Ω" => &["p", "n", "µ", "m", "k", "M", "G", "T"],
        "FLOP" | "FLOPS" | "SPS" | "IOPS" | "rayl" => &["k", "M", "G", "T", "P", "E"],
        "Hz" => &["k", "M", "G", "T"],
        "Pa" => &["µ", "m", "h", "k", "M", "G"],
        "N" | "Bq" | "VA" | "var" | "t" | "pc" | "Da" | "bp" => &["n", "µ", "m", "k", "M", "G"],
        "B" | "bit" | "bps" | "Bps" => &["k", "M", "G", "T", "P", "Ki", "Mi", "Gi", "Ti"],
        "P" | "St" | "Gy" => &["m", "c"],
        "b" => &[],
        _ => &["n", "µ", "m", "k"],
    }
}
