//! Chemical elements.

use std::sync::LazyLock;

/// The symbols of the chemical elements, in order of atomic number.
pub(crate) const ELEMENTS: &str = "H He Li Be B C N O F Ne Na Mg Al Si P S Cl Ar K Ca Sc Ti V Cr Mn Fe Co Ni Cu Zn Ga Ge As Se Br Kr \
    Rb Sr Y Zr Nb Mo Tc Ru Rh Pd Ag Cd In Sn Sb Te I Xe Cs Ba La Ce Pr Nd Pm Sm Eu Gd Tb Dy Ho Er Tm Yb Lu Hf Ta W Re Os \
    Ir Pt Au Hg Tl Pb Bi Po At Rn Fr Ra Ac Th Pa U Np Pu";

/// Their English names, in the same order.
const NAMES: &str = "hydrogen helium lithium beryllium boron carbon nitrogen oxygen fluorine neon sodium magnesium \
    aluminium silicon phosphorus sulfur chlorine argon potassium calcium scandium titanium vanadium chromium manganese \
    iron cobalt nickel copper zinc gallium germanium arsenic selenium bromine krypton rubidium strontium yttrium \
    zirconium niobium molybdenum technetium ruthenium rhodium palladium silver cadmium indium tin antimony tellurium \
    iodine xenon caesium barium lanthanum cerium praseodymium neodymium promethium samarium europium gadolinium \
    terbium dysprosium holmium erbium thulium ytterbium lutetium hafnium tantalum tungsten rhenium osmium iridium \
    platinum gold mercury thallium lead bismuth polonium astatine radon francium radium actinium thorium protactinium \
    uranium neptunium plutonium";
const OTHER_NAMES: [(&str, &str); 5] =
    [("aluminum", "Al"), ("sulphur", "S"), ("cesium", "Cs"), ("phosphorous", "P"), ("wolfram", "W")];

/// Standard atomic weights to five figures, or the mass of the longest-lived isotope, by atomic number.
const WEIGHTS: [f32; 94] = [
    1.008, 4.0026, 6.94, 9.0122, 10.81, 12.011, 14.007, 15.999, 18.998, 20.18, 22.99, 24.305, 26.982, 28.085, 30.974,
    32.06, 35.45, 39.95, 39.098, 40.078, 44.956, 47.867, 50.942, 51.996, 54.938, 55.845, 58.933, 58.693, 63.546, 65.38,
    69.723, 72.63, 74.922, 78.971, 79.904, 83.798, 85.468, 87.62, 88.906, 91.224, 92.906, 95.95, 97.0, 101.07, 102.91,
    106.42, 107.87, 112.41, 114.82, 118.71, 121.76, 127.6, 126.9, 131.29, 132.91, 137.33, 138.91, 140.12, 140.91,
    144.24, 145.0, 150.36, 151.96, 157.25, 158.93, 162.5, 164.93, 167.26, 168.93, 173.05, 174.97, 178.49, 180.95,
    183.84, 186.21, 190.23, 192.22, 195.08, 196.97, 200.59, 204.38, 207.2, 208.98, 209.0, 210.0, 222.0, 223.0, 226.0,
    227.0, 232.04, 231.04, 238.03, 237.0, 244.0,
];

static SPELT: LazyLock<Vec<&str>> = LazyLock::new(|| NAMES.split_whitespace().collect());
static SYMBOLS: LazyLock<Vec<&str>> = LazyLock::new(|| ELEMENTS.split_whitespace().collect());

/// A chemical element, stored as its atomic number less one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Element(u8);

impl Element {
    pub const COUNT: usize = WEIGHTS.len();
    pub const OXYGEN: Self = Self(7);
    pub const YTTRIUM: Self = Self(38);

    /// The element with this symbol, in any letter case.
    pub fn named(symbol: &str) -> Option<Self> {
        if symbol.len() > 2 {
            return None;
        }
        SYMBOLS.iter().position(|known| known.eq_ignore_ascii_case(symbol)).map(|index| Self(index as u8))
    }

    /// The element with this English name, in any letter case.
    pub fn spelt(name: &str) -> Option<Self> {
        let usual = SPELT.iter().position(|known| known.eq_ignore_ascii_case(name)).map(|index| Self(index as u8));
        usual.or_else(|| Self::named(OTHER_NAMES.iter().find(|(known, _)| known.eq_ignore_ascii_case(name))?.1))
    }

    pub fn index(self) -> usize {
        self.0.into()
    }

    pub fn symbol(self) -> &'static str {
        SYMBOLS[self.index()]
    }

    pub fn atomic_weight(self) -> f64 {
        WEIGHTS[self.index()].into()
    }
}
