# The words of statistical offices, by what they mean.
#
# Case, accents and punctuation do not count. `_` joins the words of a phrase, and `*` stands for any letters.
# Each entry runs from English, Spanish and Galician to the other languages of PxWeb's offices.

# Names of dimensions

period_name: >
  time time_period period periods year years date reference_date reference_period time_code calendar_year quarter
  periodo periodos ano anos anyo anio fecha tempo data trimestre semestre ejercicio any aldia urtea annee periode anno
  jahr zeit perioden jaar tid ar aar kvartal vuosi aika aasta gads metai leto rok tidarskeid piffissaq
month_name: month months mes meses mois mese monat maand manad maned kuukausi manudur kuu
sex_name: >
  sex sexes gender sexo sexos genero xenero sexe sexua sesso geschlecht geslacht kon køn kjønn kyn sukupuoli sugu
  dzimums lytis spol plec suiaassuseq
age_name: >
  age ages agegroup edad edades idade idades edat adina eta alter altersklasse altersgruppe* leeftijd alder alders*
  aldur aldurs* ika ikaryhma ikaluokka vanus vanuseruhm vecums amzius starost starostne wiek ukiut
birth_year_name: >
  year_of_birth birth_year birth_cohort ano_de_nacimiento ano_de_nacemento ano_nacimiento generacion* xeracion*
  annee_de_naissance geburtsjahr fodelsear fødselsar syntymavuosi
place_name: >
  area areas area_code ref_area geo geopolitical_entity geography region* territor* municip* county counties district*
  province* local_authority country countries place_of_residence communit* island* national_total nuts* total_nacional
  nacional espazo espacio concello* comarca* provinci* comunidad* ccaa isla* illa* ambito* pais commune* departement*
  comune gemeinde* kanton* bezirk* kreis* gemeente* regio regios kommun* lan fylke* omrade landsdel alue kunta maakunta
  sveitarfel* landshlut* maakond haldusuksus teritorial* savivaldyb* obcin*
origin_name: >
  origin* from previous_residence place_of_departure orixe origen procedencia residencia_anterior origine provenance
  herkunft* herkomst fra fran fraflyt* utflyttnings* lahto*
destination_name: >
  destination* to next_residence place_of_arrival destino desti destinazione ziel* bestemming til till tilflyt*
  inflyttnings* tulo*
country_name: country countries partner pais paises pays paese land lande *sland maa lahtomaa tulomaa
nationality_name: >
  nationalit* citizen* nacionalidad* nacionalitat* cittadinanza staatsangehorigkeit statsborgerskab statsborgerskap
  medborgarskap* kansalaisuus rikisfang kodakondsus
birthplace_name: >
  birth birthplace born c_birth nacimiento nacemento naixement naissance nascita geburts* geboorte* fodelse* føde*
  syntyma* fædingar* herkomst_land ancestry landbakgrunn innvandr* inunngorfik
marital_name: >
  marital* marsta estado_civil estat_civil etat_civil zivilstand familienstand civilstand sivilstand siviilisaaty
breakdown_name: >
  father* padre pai conyuge registration occurrence inscripcion ocurrencia size tamano tamaño education* estudios
  estudos educacion formacion cause* causa* icd10 occupation* ocupacion actividad* activity ethnic* religion language
  idioma household* hogar* fogar* order orden orde duration duracion arrival_year year_of_arrival llegada chegada
  type_of_residence residence_type urbanisation
mother: mother* madre nai mare mere mutter moder* mor mors aidin
age_reached: >
  age_reached* end_of_the_year end_of_year reach edad_alcanzada a_31_de_diciembre arets_slut utgangen_av_aret
age_completed: complet completed* cumplid* cumprid*
measure_name: >
  measure* indicator* indic_* contents* contentscode variable* observations statistic* information unit units unit_*
  indicador* concepto* medida* unidad* tipo_de_dato tipo_de_saldo saldo* fenomeno* statistikkvariabel tabellinnehall
  tiedot enhed enhet yksikko
scenario_name: scenario* projection* variant* alternativ* escenario* hipotes* framskriv*
status_name: status estado
remark_name: >
  level nivel note notes nota notas footnote* comment* remark* observaciones observacions source fuente fonte dataflow
  last_update structure structure_id structure_name action decimals
figure_name: >
  total value values obs_value observation figure number count_of_persons valor dato daton numero cantidad valeur valore
  wert waarde indhold varde verdi antal antall arvo

# Labels

total: >
  total totals all both overall grand_total everyone totais totales todas todos ambos ambas tots totes totale tous
  ensemble guztira insgesamt gesamt zusammen totaal totalt totalt_antal samtliga bada i_alt ialt alle begge yhteensa
  kaikki alls samtals tilsamans kokku pavisam kopa is_viso skupaj ogolem katillugit
linking: de del do da dos das os as o a la las los el en y e the of in and og och ja et und for per by por
residence: place_of_residence usual_residence residence lugar_de_residencia residencia
# Words that may stand beside a total and leave it the total of everyone.
plain: >
  general xeral persons person people number numbers count counts absolute value values figure figures resident* usual*
  personas persoas numero cifra cifras absolut* valor valores dato datos base habitantes residencia lugar residence
  place annual anual yearly units unidades movimientos movementos flujo flujos fluxo fluxos flow flows live vivos vivo
  nombre personnes anzahl personen aantal antal antall personer henkiloa henkilo lukumaara fjoldi arv skaits nr sexes
  sexos genders kon konen køn kjønn sukupuolet ages edades idades aldrar alder aldre years anos ar groups grupos
  countries paises nationalities nacionalidades types tipos causes causas months meses categories
not_stated: >
  no_consta non_consta desconocid* desconecid* no_especificad* sin_especificar not_stated unknown unk unspecified
  not_specified no_response inconnu* unbekannt onbekend okand uppgift_saknas ukjent uoppgitt uoplyst ukendt tuntematon
  otilgreint teadmata
male: >
  male males man men boys boy hombre hombres varon varones ninos home homes masculino homens gizonak hommes homme maschi
  manner mannlich mann mannen pojkar menn gutter mænd mand drenge miehet mies pojat karlar drengir kallar mehed viriesi
  vyrai moski mezczyzni angutit
female: >
  female females woman women girls girl mujer mujeres ninas muller mulleres femenino feminino dones mulheres emakumeak
  femmes femme femmine frauen frau weiblich vrouwen kvinnor flickor kvinner jenter kvinder kvinde piger naiset nainen
  tytot konur stulkur kvinnur naised sievietes moterys zenske kobiety arnat
national: >
  national nationals nat reporting_country espanol* espanois espana spanish spain nacional nacionales native* schweiz
  inrikes svenska norske danske
foreign: >
  foreign foreigner* non_national* non_citizen* aliens extranjer* estranxeir* estranger* estrangeir* etranger* stranieri
  ausland* buitenland* utrikes utland* utenland* udenland* udland* ulkomaa* ulkomai* erlend* for
continent: >
  europe europa africa america americas asia oceania european_union union_europea ue eu resto_de_* rest_of_* stateless
  apatridas
marital_statuses:
  - single never_married unmarried solter* solteir* ogift* ugift naimaton ledig
  - married casad* gift gifta naimisissa verheiratet
  - widow* viud* viuv* ankor* anka* enke* leski verwitwet
  - divorced divorciad* skild* skilt fraskilt eronnut geschieden
provisional: provisional* provisiona* preliminar* avance provisoire vorlaufig foreløpig* foreløbig* ennakko*
forecast: forecast*
observed: observed observad* actual historic* registered
central_scenario: central baseline* bsl principal main_alternative medium* hovedalternativ* huvudalternativ*
whole_country: >
  national_total total_national total_nacional nacional whole_country the_whole_country total_country hele_landet
  hela_landet riket hela_riket koko_maa kogu_eesti landid_allt

# Ages

years: >
  y year years yr yrs old age aged from ano anos de edad idade anys ans an anni jahr jahre jahren jaar ar ara aar v
  vuotta vuotiaat aastat gadi let lat the class group
age_to: a to ata hasta bis tot til till al
age_or_more: >
  over more older above plus mas mais mes mayores alter mehr ouder meer eldre aldre mer derover daruber eldri yli
  vanemad vairak vec piu oltre
age_and: and or y e o ou i et und oder en of och og eller ja un ali
age_over: over more_than older_than mas mais mayores maiores gt
age_under: under less_than below younger_than menos menor menores moins unter alle lt jonger_dan
age_up_to: up_to hasta ata le
age_or_less: under less younger menos yngre
open_age: y_open open_ended* open

# What a table counts

population: >
  population populations inhabitants residents poblacion poboacion habitantes residentes padron censo census poblacio
  populacao popolazione bevolkerung wohnbevolkerung einwohner bevolking folkmangd* befolkning befolkningen folkemengde*
  folketal* vaesto vakiluku mannfjoldi folkatal rahvaarv rahvastik iedzivotaju* prebivalstvo innuttaasut
births: >
  births live_birth* live_born nacimientos nacementos nacidos nados naixements nascimentos naissances nati geburten
  lebendgeb* geboorte* fodda levandefodda fødte levendefødte syntyneet fæddir sunnid
deaths: >
  death deaths defuncion* fallecid* fallecimientos falecid* muertes mortes obitos deces morti sterbefalle todesfalle
  gestorbene sterfte overledenen doda dodsfall døde dødsfald kuolleet danir surmad
arrivals: >
  immigration* immigrants in_migration* arrivals inmigracion* inmigrantes imigra* immigraci* llegadas altas entradas
  einwanderung zuzuge immigratie invandring* inflyttning* innvandring* innflytting* indvandr* tilflytninger maahanmuut*
  tulomuutto adfluttir
departures: >
  emigration* emigrants out_migration* departures emigracion* emigrantes salidas saidas bajas baixas auswanderung
  fortzuge emigratie utvandring* utflyttning* utflytting* udvandr* fraflytninger maastamuut* lahtomuutto brottfluttir
migration: >
  migration* migrants moves migracion* migratori* variaciones_residenciales variacions_residenciais wanderung*
  flyttningar flyttinger flytninger muuttoliike muutto
net_migration: >
  net_migration* net_international* net_internal* net_immigration migration_balance migratory_balance saldo saldos
  migracion_neta solde_migratoire wanderungssaldo migratiesaldo flyttningsoverskott flyttningsnetto invandringsoverskott
  nettoinnflytting nettoinnvandring nettoindvandr* nettotilflytt* *nettomuutto nettomaahanmuutto
projection: projection* projected forecast* proyeccion* proyectad* proxeccion* framskriv* fremskriv* prognos* *ennuste
other_subject: >
  natural_change natural_increase excess_of_births saldo_vegetativo saldo_natural crecimiento crecemento growth
  population_change* marriages divorces households dwellings families deliveries matrimonios divorcios hogares fogares
  viviendas vivendas familias partos empresas mean_population average_population poblacion_media medelfolkmangd
  middelfolkemengde keskivakiluku fodelseoverskott fødselsoverskudd folkokning folketilvekst hushall husholdninger
# Names of surveys and set phrases, whose words say nothing of who is counted.
survey: >
  population_and_housing poblacion_y_viviendas poboacion_e_vivendas movimiento_natural_de_la_poblacion
  movemento_natural_da_poboacion municipios_espanoles provincias_espanolas foreign_countr*
rates: >
  rate rates ratio ratios percent* per_cent pc index proportion* share shares density expectancy probabilit* per_10*
  per_1_000 per_thousand per_mille tasa tasas taxa taxas porcent* por_ciento por_cento por_mil por_10* por_1_000
  por_cada indice indices proporcion* densidad* esperanza probabilidad* indicador_coyuntural indicador_conxuntural taux
  pourcent* tasso prozent anteil *ziffer procent* prosent* andel promille pr_1_000 osuus hlutfall
multiples: >
  thousand* ths million* hundreds miles milleiros millones milhares milliers migliaia tausend tusen* tusind* tuhatta
  x_1000 x_1_000 1000_person* 1_000_person* 000s
averages: >
  mean average median media medio medias medios mediana promedio variacion natalidad* fecundidad* fertility moyen*
  medel* gjennomsnitt* keskiarvo
some_people: >
  employed unemployed labour_force working_age active pupils students pensioners voters electorate refugees asylum
  infant infants infantil* neonatal perinatal fetal* foetal stillb* suicide* cancer covid* outside_marriage
  private_households residing_abroad living_abroad ocupad* parados paradas parada activos activas activa alumn*
  estudiantes pensionistas electoral refugiados asilo fetales suicidio* tumores viviendas_familiares vivendas_familiares
  no_casada* residentes_en_el_extranjero residente_en_el_extranjero residentes_no_estranxeiro residente_no_estranxeiro
  sysselsatt* arbetslos* dodfodda dødfødte
foreigners: >
  foreign foreigner* foreign_born non_national* non_citizen* born_abroad born_outside extranjeros extranjera extranjeras
  estranxeiros estranxeira estranxeiras nacid*_en_el_extranjero nacid*_no_estranxeiro estrangers estrangera estrangeir*
  etrangers etrangere* stranier* auslander* auslandische* utrikes_fodda utlandsk* utenlandsk* udenlandsk* ulkomaalais*
  ulkomaan_kansalais* erlendir
immigrant_stock: immigrant* inmigrante* innvandrere indvandrere invandrare
nationals: nationals espanoles espanola espanolas espanois citizens medborgare statsborgere
# What follows these in a title are its dimensions.
by: by por segun segundo
by_elsewhere: par selon nach naar efter etter mukaan muuttujina eftir
year_end: end_of_the_year end_of_year year_end fin_de_ano final_del_ano arets_slut utgangen_av_aret jahresende
mid_year: mid_year midyear mitad_de_ano
period_start: first_day beginning start primer_dia primeiro_dia inicio den_1_i begyndelse inngangen
period_end: last_day end_of ultimo_dia utgangen slut
census: censo censos census* recensement volkszahlung folkrakning folketelling
register: padron*
spanish_text: >
  por segun periodo ano sexo edad hombres mujeres poblacion nacimientos defunciones migraciones provincias municipios
  personas
spanish_office: ine instituto_nacional_de_estadistica national_statistics_institute

# The far end of a move

abroad: >
  abroad overseas international foreign_countr* other_countr* another_country rest_of_the_world extranjero estranxeiro
  estranger estrangeiro etranger exterior exteriores internacional* otro_pais otros_paises outro_pais outros_paises
  ausland buitenland utlandet utrikes udlandet ulkomaat
other_community: >
  *outra_ccaa *outras_ccaa *outra_comunidad* *outras_comunidad* otra_ccaa otras_ccaa otra_comunidad* otras_comunidad*
  resto_de_espana resto_espana rest_of_spain other_autonomous_communit* another_autonomous_communit* interautonomica*
rest_of_country: rest_of_country rest_of_the_country resto_del_pais resto_do_pais
inside_country: >
  internal domestic inter_municipal intermunicipal* interprovincial* interregional* interior interiores interna internas
  interno interautonomica* intraprovincial* inrikes innenlands* indenlandsk* binnen*
outside_region: external externa externas externo
same_or_other_area: same mesma mesmo misma mismo *outra *outro otra otro another
from: from desde dende procedente* do da del de doutra doutras doutro
towards: to hacia cara destino a ao al
