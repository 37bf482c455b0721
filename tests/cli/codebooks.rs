//! One codebook in the layouts and units that people keep it in.

use crate::support::*;

struct Port {
    name: String,
    power: f64,
    phase_deg: f64,
}

impl Port {
    fn db(&self) -> String {
        format!("{:.5}", 10.0 * self.power.log10())
    }
}

struct Beam {
    id: String,
    partner: String,
    ports: Vec<Port>,
}

impl Beam {
    fn list(&self, separator: &str, item: impl Fn(&Port) -> String) -> String {
        self.ports.iter().map(item).collect::<Vec<_>>().join(separator)
    }

    /// Its cells for eight ports.
    fn per_port(&self, on: impl Fn(&Port) -> String, off: &str) -> String {
        let cell = |number: u32| self.ports.iter().find(|port| port.name == number.to_string()).map_or(off.into(), &on);
        (1..=8).map(cell).collect::<Vec<_>>().join(",")
    }

    /// As HFSS saves them, with an idle port that has no export.
    fn sources(&self) -> String {
        let rows = self.list("", |port| format!("{}:1,{}W,{}deg\n", port.name, port.power, port.phase_deg));
        format!("Source,Magnitude,Phase\n{rows}9:1,0W,0deg\n")
    }
}

/// The example, with its clean results.
struct Example {
    scratch: Scratch,
    project: String,
    beams: Vec<Beam>,
}

impl Example {
    fn new() -> Self {
        let scratch = Scratch::example();
        scratch.pdchar("run device.toml --out clean --tables-only").exits(0);
        let beam = |row: &Record| {
            let [names, powers, phases] = ["ports", "relative_power", "phase_deg"].map(|column| row[column].split(';'));
            let port = |((name, power), phase): ((&str, &str), &str)| Port {
                name: name.into(),
                power: power.parse().unwrap(),
                phase_deg: phase.parse().unwrap(),
            };
            let ports = names.zip(powers).zip(phases).map(port).collect();
            Beam { id: row["beam_id"].clone(), partner: row["paired_with"].clone(), ports }
        };
        let beams = scratch.table("codebook.csv").iter().map(beam).collect();
        Self { project: scratch.read("device.toml"), scratch, beams }
    }

    /// A row per beam, after its ID and its partner.
    fn table(&self, headings: &str, rest: impl Fn(&Beam) -> String) -> String {
        let rows = self.beams.iter().map(|beam| format!("{},{},{}\n", beam.id, beam.partner, rest(beam)));
        format!("Beam ID,Pair ID,{headings}\n{}", rows.collect::<String>())
    }

    fn lists(&self, headings: &str, size: fn(&Port) -> String, phase: fn(&Port) -> String) -> String {
        let name: fn(&Port) -> String = |port| port.name.clone();
        self.table(headings, |beam| [name, size, phase].map(|item| beam.list(";", item)).join(","))
    }

    fn run(&self, codebook: &str, declaration: &str) -> Ran {
        self.scratch.write("book.csv", codebook);
        self.scratch.write("device.toml", self.project.replace("\"codebook.csv\"", declaration));
        self.scratch.run()
    }

    #[track_caller]
    fn assert_same(&self, codebook: &str, declaration: &str) {
        self.run(codebook, declaration).exits(0);
        assert_eq!(self.scratch.doubts(), [""; 0], "{codebook}");
        let [found, clean] = ["out/pd.csv", "clean/pd.csv"].map(|name| self.scratch.table(name));
        assert!(worst_error_db(&found, &clean, PD_KEY, "pd_w_m2") < 0.001, "{codebook}");
    }
}

const BOOK: &str = "'book.csv'";

fn power(port: &Port) -> String {
    port.power.to_string()
}

fn voltage(port: &Port) -> String {
    port.power.sqrt().to_string()
}

fn degrees(port: &Port) -> String {
    port.phase_deg.to_string()
}

fn radians(port: &Port) -> String {
    format!("{:.5}", port.phase_deg.to_radians())
}

fn code(port: &Port) -> String {
    (port.phase_deg / 45.0).to_string()
}

#[test]
fn weights_in_other_units() {
    let example = Example::new();
    example.assert_same(&example.lists("ports,Amplitude (dB),Phase (rad)", Port::db, radians), BOOK);
    example.assert_same(&example.lists("ports,Gain [dB],Phase (°)", Port::db, degrees), BOOK);
    example
        .assert_same(&example.lists("ports,Attenuation (dB),Phase", |port| port.db().replace('-', ""), degrees), BOOK);
    example.assert_same(&example.lists("ports,Amplitude (V),Phase", voltage, |port| radians(port) + " rad"), BOOK);
    example.assert_same(
        &example.lists("ports,relative_power,Phase", power, code),
        "{ path = 'book.csv', phase_bits = 3 }",
    );
    example.assert_same(&example.lists("ports,relative_power,Phase code", power, code), "'book.csv'\nphase_bits = 3");
    let wizard = |size| example.lists("Ant_Feed,Amplitude,Phase", size, degrees);
    example.assert_same(&wizard(voltage), "{ path = 'book.csv', amplitude = 'volts' }");
    example.assert_same(&wizard(power), "'book.csv'\namplitude = 'watts'");
    example.run(&wizard(power), BOOK).exits(0);
    assert_eq!(example.scratch.doubts(), ["amplitude-unit"]);
}

#[test]
fn lists_with_other_separators() {
    let example = Example::new();
    let name: fn(&Port) -> String = |port| port.name.clone();
    for (open, separator, close) in [("", ",", ""), ("", ", ", ""), ("", " ", ""), ("[", ", ", "]")] {
        let cells = |beam: &Beam| {
            [name, power, radians].map(|item| format!("\"{open}{}{close}\"", beam.list(separator, item))).join(",")
        };
        example.assert_same(&example.table("ports,relative_power,phase_rad", cells), BOOK);
    }
    let with_decimal_commas = |beam: &Beam| {
        [name, power, degrees].map(|item| format!("\"{}\"", beam.list(" ", item).replace('.', ","))).join(",")
    };
    example.assert_same(&example.table("ports,relative_power,phase_deg", with_decimal_commas), BOOK);
}

#[test]
fn a_row_or_two_columns_per_port() {
    let example = Example::new();
    let weight = |port: &Port| format!("{},{},{}", port.name, port.power, port.phase_deg);
    let repeated = |beam: &Beam| beam.list(&format!("\n{},{},", beam.id, beam.partner), weight);
    example.assert_same(&example.table("Port,relative_power,Phase", repeated), BOOK);
    example.assert_same(&example.table("ports,relative_power,Phase", |beam| beam.list("\n,,", weight)), BOOK);

    let eight =
        |heading: &str| (1..=8).map(|port| heading.replace('#', &port.to_string())).collect::<Vec<_>>().join(",");
    let in_turn = |beam: &Beam| beam.per_port(|port| format!("{},{}", port.db(), port.phase_deg), ",");
    example.assert_same(&example.table(&eight("Port # gain (dB),Port # phase (deg)"), in_turn), BOOK);
    let under_ports = example.table(&eight("Amplitude (dB),Phase (deg)"), in_turn);
    example.assert_same(&format!(",,{}\n{under_ports}", eight("Port #,")), BOOK);
    let in_blocks = |beam: &Beam| format!("{},{}", beam.per_port(power, "0"), beam.per_port(degrees, "0"));
    example.assert_same(&example.table(&format!("{},{}", eight("power_#"), eight("Phase#")), in_blocks), BOOK);
    let over_ports = example.table(&format!("{0},{0}", eight("Port #")), in_blocks);
    example.assert_same(&format!(",,Relative power,,,,,,,,Phase (deg)\n{over_ports}"), BOOK);
}

#[test]
fn hfss_sources_with_and_without_an_index() {
    let example = Example::new();
    let mut index = "Beam_ID,PD_Char_Codebook_name\n".to_owned();
    for beam in &example.beams {
        example.scratch.write(&format!("hfss/Module_0_Beam_{}.csv", beam.id), beam.sources());
        index += &format!("{0},Module_0_Beam_{0}.csv\n", beam.id);
    }
    for beam in &example.beams[..5] {
        let pair = format!("{}_{}", beam.id, beam.partner);
        example.scratch.write(&format!("hfss/Module_0_Beam_{pair}.csv"), beam.sources());
        index += &format!("{pair},Module_0_Beam_{pair}.csv\n");
    }
    example.scratch.write("hfss/index.csv", &index);
    example.assert_same("", "'hfss/index.csv'");
    assert!(example.scratch.read("out/run.json").contains("Module_0_Beam_131.csv"));
    example.assert_same("", "'hfss/Module_0_Beam_{beam}.csv'");

    example.scratch.write("hfss/index.csv", index + "4_131,x.csv\n");
    example.run("", "'hfss/index.csv'").exits(2).says("line 17: of the pair 4+131, beam 4 is already paired with 132");
    example.scratch.edit("hfss/Module_0_Beam_4.csv", "W,", ",");
    example.run("", "'hfss/Module_0_Beam_{beam}.csv'").exits(2).says("could hold voltage or power");
}

#[test]
fn what_is_ambiguous_is_refused_once_and_names_the_key() {
    let example = Example::new();
    let bits = "{ path = 'book.csv', phase_bits = 2 }";
    let two_rows = "beam_id,paired_with,port,relative_power,phase_deg\n0,128,1,1,0\n0,129,2,1,0\n";
    let cases = [
        (example.lists("ports,Amplitude,Phase", power, degrees), BOOK, "amplitude = \"watts\" or \"volts\""),
        (example.lists("ports,Gain,Phase", Port::db, degrees), BOOK, "one column of powers"),
        (example.lists("ports,relative_power,Phase code", power, code), BOOK, "phase_bits"),
        (example.lists("ports,relative_power,Phase (deg)", power, code), bits, "headed as angles"),
        (example.lists("ports,relative_power,Phase", power, |_| "4".into()), bits, "which has 0 to 3"),
        (example.lists("ports,relative_power,Phase (deg)", power, |_| "1rad".into()), BOOK, "a phase is in rad"),
        (example.lists("ports,Amplitude (dB),Phase", |_| "1W".into(), degrees), BOOK, "a weight is in W"),
        (example.table("Port 1 gain (dB),Port 1 phase", |_| "0,".into()), BOOK, "not both"),
        (example.table("Port 1 gain (dB),Port 2 phase", |_| "0,0".into()), BOOK, "port 1 needs"),
        (two_rows.to_owned(), BOOK, "line 3: beam 0 has another"),
    ];
    for (codebook, declaration, expected) in cases {
        let ran = example.run(&codebook, declaration).exits(2).says(expected);
        assert_eq!(ran.stderr.matches("book.csv").count(), 1, "{}", ran.stderr);
    }
}
