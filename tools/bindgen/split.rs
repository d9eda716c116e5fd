//! Moves what is large and rarely used out of the engine, into a second module that is fetched when it is first called.
//!
//! A function that moves leaves a stub, which calls it through a new table. The stub first has `src/web/deferred.rs`
//! instantiate the second module, if the table is still empty. That module fills the table, and imports the engine's
//! memory, tables and globals and the functions that stayed. So which functions move changes no result.

use std::collections::{BTreeMap, BTreeSet};

use walrus::ir::{Call, RefFunc, Value, Visitor, dfs_in_order};
use walrus::{
    ConstExpr, ElementItems, ElementKind, ExportItem, FunctionBuilder, FunctionId, FunctionKind, GlobalKind,
    ImportedFunction, Module, ModuleConfig, RefType, Result,
};

/// A function moves if its name has one of these, which a generic one does if it was made for a type from there.
const DEFERRED: [&str; 13] = [
    "::fabricate::",
    "::import::amf::",
    "::import::three_mf::",
    "::import::solvers::",
    "::measure::table::",
    "::measure::map::",
    "::measure::volume::",
    "::inspect::report::",
    "::specify::check::",
    "calamine",
    "i_overlay",
    "tiff",
    "zip",
];
/// In instructions. A smaller function saves little, and may stand for others with the same code under other names.
const LEAST_SIZE: u64 = 200;
/// The export that instantiates the second module, and the name under which that imports the engine's exports.
const LOADER: &str = "loadDeferred";
const ENGINE: &str = "engine";
const TABLE: &str = "deferred";

#[derive(Default)]
struct References {
    called: BTreeSet<FunctionId>,
    pointed_to: BTreeSet<FunctionId>,
}

impl Visitor<'_> for References {
    fn visit_call(&mut self, call: &Call) {
        self.called.insert(call.func);
    }

    fn visit_ref_func(&mut self, reference: &RefFunc) {
        self.pointed_to.insert(reference.func);
    }
}

/// Functions by their places in the module, which are the same each time that it is parsed.
struct Plan {
    /// Those that move and are reached from the engine, in the order of the new table.
    entries: Vec<usize>,
    /// Those that stay and are called by one that moves.
    imports: Vec<usize>,
}

fn is_deferred(name: &str) -> bool {
    // A crate's name is followed by its hash in brackets, which tells the crate `zip` from the iterator.
    let is_in = |part: &str| if part.contains("::") { name.contains(part) } else { name.contains(&format!("{part}[")) };
    // A value's destructor is called even where there is none of it, as for an export that was never started.
    DEFERRED.into_iter().any(is_in) && !name.contains("drop_in_place")
}

fn plan(module: &Module) -> Plan {
    let mut callers: BTreeMap<FunctionId, Vec<FunctionId>> = BTreeMap::new();
    // Whatever is exported or in a table may be called from anywhere.
    let mut exposed: BTreeSet<FunctionId> = module.start.into_iter().collect();
    exposed.extend(module.exports.iter().filter_map(|export| match export.item {
        ExportItem::Function(function) => Some(function),
        _ => None,
    }));
    for element in module.elements.iter() {
        if let ElementItems::Functions(functions) = &element.items {
            exposed.extend(functions);
        }
    }
    let mut moved = BTreeSet::new();
    for (id, function) in module.funcs.iter_local() {
        let mut references = References::default();
        dfs_in_order(&mut references, function, function.entry_block());
        references.called.into_iter().filter(|&it| it != id).for_each(|it| callers.entry(it).or_default().push(id));
        exposed.extend(references.pointed_to);
        if function.size() >= LEAST_SIZE && module.funcs.get(id).name.as_deref().is_some_and(is_deferred) {
            moved.insert(id);
        }
    }
    let callers = |id: &FunctionId| callers.get(id).into_iter().flatten();
    let is_reached = |id: &FunctionId, moved: &BTreeSet<FunctionId>| {
        exposed.contains(id) || callers(id).any(|caller| !moved.contains(caller))
    };
    // What only they call goes with them.
    loop {
        let staying = module.funcs.iter_local().map(|(id, _)| id).filter(|id| !moved.contains(id));
        let following: Vec<FunctionId> = staying.filter(|id| !is_reached(id, &moved)).collect();
        if following.is_empty() {
            break;
        }
        moved.extend(following);
    }
    let places = |is_wanted: &dyn Fn(&FunctionId) -> bool| {
        module.funcs.iter().enumerate().filter(|(_, it)| is_wanted(&it.id())).map(|(place, _)| place).collect()
    };
    Plan {
        entries: places(&|id| moved.contains(id) && is_reached(id, &moved)),
        imports: places(&|id| !moved.contains(id) && callers(id).any(|caller| moved.contains(caller))),
    }
}

/// The engine and the second module, from a module that has its functions' names.
pub fn split(whole: &[u8]) -> Result<[Vec<u8>; 2]> {
    let parsed = || ModuleConfig::new().generate_name_section(false).parse(whole);
    let engine = parsed()?;
    let plan = plan(&engine);
    Ok([with_stubs(engine, &plan)?, deferred(parsed()?, &plan)].map(|mut module| {
        walrus::passes::gc::run(&mut module);
        module.emit_wasm()
    }))
}

fn with_stubs(mut module: Module, plan: &Plan) -> Result<Module> {
    let functions: Vec<FunctionId> = module.funcs.iter().map(|function| function.id()).collect();
    let loader = module.exports.get_func(LOADER)?;
    let mut shared: Vec<(String, ExportItem)> = Vec::new();
    shared.extend(plan.imports.iter().map(|&place| (format!("f{place}"), functions[place].into())));
    shared.extend(module.memories.iter().enumerate().map(|(place, it)| (format!("m{place}"), it.id().into())));
    shared.extend(module.tables.iter().enumerate().map(|(place, it)| (format!("t{place}"), it.id().into())));
    shared.extend(module.globals.iter().enumerate().map(|(place, it)| (format!("g{place}"), it.id().into())));
    let table = module.tables.add_local(false, plan.entries.len() as u64, None, RefType::FUNCREF);
    for (name, item) in shared.into_iter().chain([(TABLE.to_owned(), table.into())]) {
        module.exports.add(&name, item);
    }
    for (slot, &place) in (0..).zip(&plan.entries) {
        let signature = module.funcs.get(functions[place]).ty();
        let (parameters, results) = module.types.params_results(signature);
        let parameters = parameters.to_vec();
        let results = results.to_vec();
        let arguments: Vec<_> = parameters.iter().map(|&kind| module.locals.add(kind)).collect();
        let mut stub = FunctionBuilder::new(&mut module.types, &parameters, &results);
        let mut body = stub.func_body();
        body.i32_const(slot).table_get(table).ref_is_null().if_else(
            None,
            |then| {
                then.call(loader);
            },
            |_| {},
        );
        for &argument in &arguments {
            body.local_get(argument);
        }
        body.i32_const(slot).call_indirect(signature, table);
        module.funcs.get_mut(functions[place]).kind = FunctionKind::Local(stub.local_func(arguments));
    }
    Ok(module)
}

fn deferred(mut module: Module, plan: &Plan) -> Module {
    let functions: Vec<FunctionId> = module.funcs.iter().map(|function| function.id()).collect();
    module.start = None;
    Vec::from_iter(module.imports.iter().map(|it| it.id())).into_iter().for_each(|id| module.imports.delete(id));
    Vec::from_iter(module.exports.iter().map(|it| it.id())).into_iter().for_each(|id| module.exports.delete(id));
    Vec::from_iter(module.elements.iter().map(|it| it.id())).into_iter().for_each(|id| module.elements.delete(id));
    for &place in &plan.imports {
        let function = module.funcs.get_mut(functions[place]);
        let import = module.imports.add(ENGINE, &format!("f{place}"), function.id());
        function.kind = FunctionKind::Import(ImportedFunction { import, ty: function.ty() });
    }
    for (place, memory) in module.memories.iter_mut().enumerate() {
        memory.import = Some(module.imports.add(ENGINE, &format!("m{place}"), memory.id()));
    }
    for (place, table) in module.tables.iter_mut().enumerate() {
        table.import = Some(module.imports.add(ENGINE, &format!("t{place}"), table.id()));
        table.elem_segments.clear();
    }
    for (place, id) in Vec::from_iter(module.globals.iter().map(|it| it.id())).into_iter().enumerate() {
        module.globals.get_mut(id).kind = GlobalKind::Import(module.imports.add(ENGINE, &format!("g{place}"), id));
    }
    let (table, _) = module.add_import_table(ENGINE, TABLE, false, plan.entries.len() as u64, None, RefType::FUNCREF);
    let entries = ElementItems::Functions(plan.entries.iter().map(|&place| functions[place]).collect());
    let filling = module.elements.add(ElementKind::Active { table, offset: ConstExpr::Value(Value::I32(0)) }, entries);
    module.tables.get_mut(table).elem_segments.insert(filling);
    module
}
